// One run of a session's program: its terminal device, its activity, and the prompts typed into it.
import { setTimeout as sleep } from 'node:timers/promises';
import { DroverError, messageOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Size } from '@/lib/socket-events';
import { ActivityTracker } from './activity';
import { killTree, ledBy, treeOf } from './process-tree';
import { listProcesses, openFiles } from './processes';
import { type PromptOptions, submitPrompt } from './prompt';
import type { Launch, ProgramHints, Progress, SessionState } from './protocol';
import { Pty, type PtyListener } from './pty';
import type { Screen, Signal } from './screen';

const EXIT_REPORT_MS = 2000;
/** The server knows of older ones, since it has stored their outcome. */
const REMEMBERED_MESSAGES = 100;
/** A program that asks and never reads the answers must not use up the room for real input. */
const MAX_UNREAD_REPLY_BYTES = LIMITS.unreadInputBytes / 256;

export interface ProgramListener extends PtyListener {
  changed(change: Partial<SessionState>): void;
  typed(): void;
  /** It may have come to rest, or left it. */
  stirred(): void;
}

/** What fills a session's screen: a program, or something that only prints. */
export interface Source
  extends
    Pick<Program, 'isKilled' | 'write' | 'prompt' | 'kill'>,
    Partial<Pick<Program, 'reply' | 'signal' | 'resize' | 'rest' | 'asksAsAgent' | 'typeOnce'>> {
  readonly pid: number | undefined;
}
export type OpenSource = (launch: Launch, screen: () => Screen, listener: ProgramListener) => Source;

export class Program {
  private readonly sessionId: string;
  private readonly hints: ProgramHints;
  private readonly pty: Pty;
  private readonly activity: ActivityTracker;
  private readonly exited = Promise.withResolvers<void>();
  private running = true;
  private outputCount = 0;
  private readonly prompts: PromptOptions[] = [];
  private readonly messages = new Map<string, Promise<void>>();
  private typings: Promise<unknown> = Promise.resolve();
  private killing: Promise<void> | undefined;
  private conversationId: string | undefined;

  constructor(
    launch: Launch,
    private readonly screen: () => Screen,
    private readonly listener: ProgramListener,
  ) {
    ({ sessionId: this.sessionId, hints: this.hints } = launch);
    this.pty = openPty(launch, {
      output: (bytes) => {
        listener.output(bytes);
        this.outputCount++;
        this.activity.output();
      },
      exit: (exitCode) => {
        this.running = false;
        this.activity.dispose();
        listener.exit(exitCode);
        this.exited.resolve();
      },
    });
    const observed = {
      lastLines: (count: number) => screen().lastLines(count),
      foreground: () => this.pty.foreground,
    };
    this.activity = new ActivityTracker(
      this.hints,
      observed,
      ({ activity, message }) => {
        listener.changed({ activity, activityMessage: message });
        void this.findConversation();
      },
      () => listener.stirred(),
    );
  }

  get pid(): number {
    return this.pty.pid;
  }

  get isKilled(): boolean {
    return this.killing !== undefined;
  }

  get rest(): Progress['rest'] {
    const { activity } = this.activity.reading;
    const isBusy = activity === 'working' || (activity === 'idle' && this.prompts.length > 0);
    return isBusy || this.activity.mayYetReact ? null : activity;
  }

  asksAsAgent(): boolean {
    return (this.hints.isAgent || this.activity.reported) && this.activity.reading.activity === 'waiting';
  }

  write(bytes: Buffer, typing: boolean): void {
    this.pty.write(bytes);
    if (!typing) return this.activity.expectRedraw();
    this.listener.typed();
    this.activity.input();
  }

  /** They take turns, and one with the id of an earlier one that has succeeded does nothing. */
  typeOnce(messageId: string | undefined, task: () => Promise<void>): Promise<void> {
    const earlier = messageId && this.messages.get(messageId);
    if (earlier) return earlier;
    const outcome = this.typings.then(task);
    this.typings = outcome.catch(() => messageId && this.messages.delete(messageId));
    return this.remember(messageId, outcome);
  }

  reply(data: string): void {
    if (this.pty.unreadBytes < MAX_UNREAD_REPLY_BYTES) this.pty.write(Buffer.from(data));
  }

  signal(signal: Signal): void {
    this.activity.signal(signal);
  }

  resize({ cols, rows }: Size): void {
    this.pty.resize(cols, rows);
    this.activity.expectRedraw();
  }

  /** Prompts take turns, so that two never run into each other. */
  prompt(request: PromptOptions): Promise<void> {
    const { messageId } = request;
    const earlier = messageId && this.messages.get(messageId);
    if (earlier) return earlier;

    let typed = false;
    const target = {
      hints: this.hints,
      activity: this.activity,
      hasTurn: () => this.prompts[0] === request,
      isRunning: () => this.running,
      takesBracketedPaste: () => this.screen().bracketedPaste,
      outputCount: () => this.outputCount,
      write: (text: string) => {
        this.write(Buffer.from(text), true);
        typed = true;
      },
    };
    this.prompts.push(request);
    const outcome = submitPrompt(target, request).finally(() => {
      this.prompts.splice(this.prompts.indexOf(request), 1);
      if (messageId && !typed) this.messages.delete(messageId);
      this.listener.stirred();
    });
    return this.remember(messageId, outcome);
  }

  kill(): Promise<void> {
    this.killing ??= killTree(this.sessionId, () => (this.running ? this.pid : undefined))
      .then(() => Promise.race([this.exited.promise, sleep(EXIT_REPORT_MS)]))
      .then(() => {
        if (!this.running) return;
        this.killing = undefined;
        throw new DroverError(
          'conflict',
          `Process ${this.pid} would not end.`,
          'It may belong to another user, or be stuck on a disk or a network share.',
        );
      });
    return this.killing;
  }

  private remember(messageId: string | undefined, outcome: Promise<void>): Promise<void> {
    if (messageId) this.messages.set(messageId, outcome);
    for (const id of this.messages.keys())
      if (this.messages.size > REMEMBERED_MESSAGES) this.messages.delete(id);
    return outcome;
  }

  private async findConversation(): Promise<void> {
    if (!this.hints.conversationFile) return;
    const pattern = new RegExp(this.hints.conversationFile);
    const tree = treeOf(await listProcesses(false), ledBy(this.pid));
    const ids = (await openFiles(tree.map(({ pid }) => pid))).flatMap(
      (file) => pattern.exec(file)?.[1] ?? [],
    );
    // Its subagents have files too, so the first one counts for as long as it is open.
    if (!this.running || !ids[0] || ids.includes(this.conversationId ?? '')) return;
    this.conversationId = ids[0];
    this.listener.changed({ conversationId: ids[0] });
  }
}

function openPty(launch: Launch, listener: PtyListener): Pty {
  try {
    return new Pty(launch, listener);
  } catch (error) {
    throw new DroverError(
      'limit_reached',
      `The system would not open another terminal: ${messageOf(error)}`,
      'End some sessions, or raise its limits on terminals, processes and open files.',
    );
  }
}
