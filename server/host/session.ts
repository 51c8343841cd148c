// One session in the host: its screen, its viewers, and the program while there is one.
import { codeOf, DroverError, isDiskFull, messageOf } from '@/lib/errors';
import type { Theme } from '@/lib/contracts/terminal';
import { LIMITS } from '@/lib/limits';
import type { Size } from '@/lib/socket-events';
import { Audience, isTyping } from './audience';
import { loadCheckpoint, saveCheckpoint } from './checkpoint';
import { fallbackAfter } from './fallback';
import { OutputLog, readLogFrom } from './output-log';
import { killTree } from './process-tree';
import { type OpenSource, Program, type Source } from './program';
import type { Launch, ParamsOf, Progress, PromptRequest, SessionState } from './protocol';
import { Screen } from './screen';
import { mustNotAnswer, type } from './typing';
import { Viewer, type ViewerSink } from './viewer';

/** The log fills the gap after a checkpoint, so they can be rare and short; each one holds up the terminals. */
const CHECKPOINT_MS = 5000;
const CHECKPOINT_SCROLLBACK_LINES = 1000;
/** The most log that is replayed over a checkpoint: some 50 ms of parsing, and more than the scrollback holds. */
const REPLAY_BYTES = 2 * 1024 * 1024;
const DEFAULT_SIZE: Size = { cols: 120, rows: 32 };
/** Long enough to install or log in, which an agent may ask for first. */
const FIRST_PROMPT_TIMEOUT_MS = 10 * 60_000;

export interface SessionOwner {
  changed(state: SessionState): void;
  /** Everything about it is on disk, and nobody is looking. */
  unused(): void;
}

export class Session {
  /** Undefined when nothing is known of it. */
  state: SessionState | undefined;
  screen: Screen;
  /** Each is called when its progress may have changed. */
  readonly watchers = new Set<() => void>();
  private inputOffset: number;
  private theme: Theme;
  private program: Source | undefined;
  private log: OutputLog | undefined;
  private readonly audience = new Audience();
  private checkpointTimer: NodeJS.Timeout | undefined;

  /** Reads what an earlier run left in `dir`. One that was running then has lost its host. */
  constructor(
    readonly id: string,
    private readonly dir: string,
    private readonly owner: SessionOwner,
  ) {
    const saved = loadCheckpoint(dir);
    this.theme = saved?.theme ?? 'dark';
    this.inputOffset = saved?.inputOffset ?? 0;
    this.screen = this.createScreen(saved ?? DEFAULT_SIZE);
    this.screen.write(Buffer.from(saved?.snapshot ?? ''));
    this.screen.write(readLogFrom(dir, saved?.logOffset ?? 0, REPLAY_BYTES));
    this.screen.end();
    this.state =
      saved?.state.status === 'running' ? { ...saved.state, status: 'lost', pid: null } : saved?.state;
  }

  get pid(): number | undefined {
    return this.program?.pid;
  }

  get isUnused(): boolean {
    return !this.program && this.audience.isEmpty && !this.checkpointTimer;
  }

  get progress(): Progress {
    const { program, inputOffset } = this;
    const [run, logEnd] = [this.state?.run ?? 0, this.log?.offset ?? 0];
    return {
      run,
      logEnd,
      inputOffset,
      cols: this.screen.cols,
      isRunning: !!program,
      rest: program?.rest ?? null,
    };
  }

  start(request: Launch, open?: OpenSource): SessionState {
    if (this.program) throw new DroverError('conflict', 'This session is running already.');
    const launch = { ...request, ...(this.audience.size ?? (this.state && this.size)) };
    const program = this.run(launch, open);

    const history = this.state ? this.screen.history() : '';
    this.screen.dispose();
    this.theme = launch.theme;
    this.screen = this.createScreen(launch);
    this.screen.write(Buffer.from(history));
    this.program = program;
    this.log?.dispose();
    this.log = new OutputLog(this.dir, launch.logLimitBytes, (error) => this.reportLogTrouble(error));
    this.inputOffset = this.log.offset;
    this.state = {
      sessionId: this.id,
      run: launch.run,
      revision: 1,
      status: 'running',
      pid: program.pid ?? null,
      exitCode: null,
      activity: 'working',
      activityMessage: null,
      notice: null,
      conversationId: null,
      changedAtMs: Date.now(),
    };
    this.owner.changed(this.state);
    this.checkpoint();
    for (const viewer of this.audience.viewers) viewer.sync();
    if (launch.typedPrompt) this.typeFirstPrompt(program, launch.typedPrompt);
    return this.state;
  }

  async kill(): Promise<void> {
    await (this.program?.kill() ?? killTree(this.id, () => undefined));
  }

  attach(sink: ViewerSink, size: Size | undefined, screenFirst = false): Viewer {
    const viewer = new Viewer(sink, () => this.screen);
    this.audience.wish(viewer, size);
    this.followSize(viewer);
    if (screenFirst) viewer.refresh();
    else viewer.sync();
    if (!this.program) viewer.finish(this.state?.exitCode ?? null);
    return viewer;
  }

  detach(viewer: Viewer): void {
    viewer.dispose();
    this.audience.leave(viewer);
    if (this.isUnused) this.owner.unused();
  }

  resize(viewer: Viewer, size: Size): void {
    this.audience.wish(viewer, size);
    this.followSize();
  }

  input(bytes: Buffer, from?: Viewer, mayAnswer = true): void {
    const typing = isTyping(bytes);
    if (!typing && !this.program) return;
    if (typing && !mayAnswer && this.program?.asksAsAgent?.())
      throw mustNotAnswer(this.state?.activityMessage);
    if (typing && from) {
      this.audience.typed(from);
      this.followSize();
    }
    this.running().write(bytes, typing);
    for (const viewer of this.audience.viewers) viewer.expectEcho();
  }

  type({ messageId, mayAnswer, ...typing }: Omit<ParamsOf<'type'>, 'sessionId'>): Promise<void> {
    const write = (text: string): void => this.input(Buffer.from(text), undefined, mayAnswer);
    const task = (): Promise<void> =>
      type({ write, applicationCursor: () => this.screen.applicationCursor }, typing);
    return this.running().typeOnce?.(messageId, task) ?? task();
  }

  async prompt(request: PromptRequest): Promise<void> {
    const run = this.state?.run;
    try {
      await this.running().prompt(request);
    } catch (error) {
      // The program has given way to its fallback, which takes over the prompt too.
      if (codeOf(error) !== 'session_not_running' || !this.program || this.state?.run !== run) throw error;
      await this.program.prompt(request);
    }
  }

  /** Its folder is being deleted, so what is still waiting for space must not be written. */
  abandonFiles(): void {
    this.log?.dispose();
    this.log = undefined;
    this.checkpoint();
  }

  private get size(): Size {
    return { cols: this.screen.cols, rows: this.screen.rows };
  }

  private running(): Source {
    if (this.program) return this.program;
    throw new DroverError('session_not_running', 'This session has ended.', 'Resume or restart it first.');
  }

  private run(launch: Launch, open: OpenSource = (...parts) => new Program(...parts)): Source {
    return open(launch, () => this.screen, {
      output: (bytes) => this.output(bytes),
      exit: (exitCode) => this.exited(exitCode, launch),
      changed: (change) => this.change(change),
      typed: () => (this.inputOffset = (this.log?.offset ?? 0) - this.screen.heldBytes),
      stirred: () => this.stir(),
    });
  }

  private createScreen({ cols, rows }: Size): Screen {
    return new Screen({
      cols,
      rows,
      theme: this.theme,
      reply: (data) => this.program?.reply?.(data),
      signal: (signal) => this.program?.signal?.(signal),
    });
  }

  private output(bytes: Buffer): void {
    this.show(this.screen.write(bytes));
    this.log?.append(bytes);
    this.checkpointSoon();
    this.stir();
  }

  private stir(): void {
    for (const look of this.watchers) look();
  }

  private show(data: string): void {
    if (data) for (const viewer of this.audience.viewers) viewer.output(data);
  }

  private exited(exitCode: number, launch: Launch): void {
    this.show(this.screen.end());
    const killed = this.program?.isKilled;
    const next = killed ? undefined : fallbackAfter(launch, exitCode, this.screen);
    if (next) {
      try {
        this.program = this.run({ ...next, ...this.size });
        return this.change({ pid: this.program.pid, activity: 'working', activityMessage: null });
      } catch (error) {
        this.change({ notice: messageOf(error) });
      }
    }
    this.program = undefined;
    this.log?.close();
    for (const viewer of this.audience.viewers) viewer.finish(exitCode);
    this.change({ status: 'exited', exitCode, killed, pid: null, activity: 'idle', activityMessage: null });
    this.checkpoint();
  }

  private followSize(except?: Viewer): void {
    const size = this.audience.size;
    // An ended program cannot redraw, so its last screen keeps its size.
    if (!this.program || !size || (size.cols === this.screen.cols && size.rows === this.screen.rows)) return;
    this.screen.resize(size.cols, size.rows);
    this.program.resize?.(size);
    for (const viewer of this.audience.viewers) if (viewer !== except) viewer.refresh();
    // The log does not record sizes, so it must not be replayed across this.
    this.checkpoint();
  }

  private change(change: Partial<SessionState>): void {
    if (!this.state) return;
    this.state = { ...this.state, ...change, revision: this.state.revision + 1, changedAtMs: Date.now() };
    this.owner.changed(this.state);
    this.stir();
  }

  private typeFirstPrompt(program: Source, text: string): void {
    program
      .prompt({ text, mode: 'followUp', timeoutMs: FIRST_PROMPT_TIMEOUT_MS, outlastQuestions: true })
      .catch((error: unknown) => {
        if (this.program === program) this.change({ notice: messageOf(error) });
      });
  }

  private reportLogTrouble(error: unknown): void {
    if (!this.program) return;
    if (!error) return this.change({ notice: null });
    const cause = isDiskFull(error) ? 'The disk is full' : `Writing failed (${messageOf(error)})`;
    this.change({
      notice: `${cause}, so this session's log is not being saved. The terminal keeps working.`,
    });
  }

  private checkpointSoon(): void {
    this.checkpointTimer ??= setTimeout(() => this.checkpoint(), CHECKPOINT_MS);
  }

  private checkpoint(): void {
    clearTimeout(this.checkpointTimer);
    this.checkpointTimer = undefined;
    try {
      if (this.state && this.log)
        saveCheckpoint(this.dir, {
          format: 1,
          state: this.state,
          theme: this.theme,
          ...this.size,
          snapshot: this.screen.snapshot(this.program ? CHECKPOINT_SCROLLBACK_LINES : LIMITS.scrollbackLines),
          logOffset: this.log.offset - this.screen.heldBytes,
          inputOffset: this.inputOffset,
        });
    } catch {
      // The log has told the user. The session stays in memory until there is room.
      this.checkpointSoon();
    }
    if (this.isUnused) this.owner.unused();
  }
}
