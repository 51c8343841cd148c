// One chat: its queue and its turns. It needs no server, so a turn and its questions outlive one.
import { randomUUID } from 'node:crypto';
import { isUsedUp, PAUSED } from '@/lib/budget';
import type { Usage } from '@/lib/contracts/messages';
import type { ApprovalPolicy } from '@/lib/contracts/projects';
import { messageOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { Conversation, type Opened, type StartAgent } from './conversation';
import type { Ending, Input, Report } from './driver';
import { inputOf } from './input';
import type { ChatPlan, Prompt, TurnRecord } from './protocol';
import { Questions } from './questions';
import { addUsage } from './spending';
import { type Outcome, stateOf } from './state';
import { type Outlet, startOf, Transcript } from './transcript';

/** An agent that has not stopped by then is ended. */
const ABORT_GRACE_MS = 10_000;
const TITLE_CHARS = 120;

interface Run {
  turn: TurnRecord;
  /** Set while the agent has its prompt. */
  opened?: Opened;
  steering: Set<Promise<void>>;
  /** Set once it has been told to stop; null if the user asked for that. */
  stopReason?: string | null;
  force?: NodeJS.Timeout;
}

export class Chat {
  readonly transcript: Transcript;
  readonly questions: Questions;
  /** Since when it has had nothing to do. */
  idleSinceMs: number | undefined;
  private readonly conversation: Conversation;
  private queue: Prompt[] = [];
  /** The messages that the agent has got, or is getting. */
  private readonly sent = new Set<string>();
  private run: Run | undefined;
  private working: Promise<void> | undefined;
  private isBusy = false;
  private spent: Usage;
  private last: Outcome = { problem: null, finished: false };
  private stateJson = '';
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private plan: ChatPlan,
    startAgent: StartAgent,
    private readonly outlet: Outlet & { sleepy(): void },
  ) {
    const changed = (): void => this.announce();
    this.spent = plan.spent;
    this.transcript = new Transcript(plan.sessionId, plan.lastOrder, outlet);
    this.questions = new Questions(this.transcript, changed);
    const owner = { report: this.report(), keep: outlet.keep, changed };
    this.conversation = new Conversation(plan.from, startAgent, owner);
  }

  get pid(): number | undefined {
    return this.conversation.pid;
  }

  tend(plan: ChatPlan, prompts: Prompt[]): void {
    this.plan = plan;
    const isKnown = (id: string): boolean =>
      this.sent.has(id) || this.queue.some(({ message }) => message?.id === id);
    this.queue.push(...prompts.filter(({ message }) => !message || !isKnown(message.id)));
    if (this.run) this.pressOn(this.run);
    else if (this.queue.length > 0) this.working = this.work();
    else this.wake();
    this.announce();
  }

  setPolicy(policy: ApprovalPolicy): void {
    this.plan = { ...this.plan, policy };
  }

  unqueue(id: string): boolean {
    this.queue = this.queue.filter(({ message }) => message?.id !== id);
    return !this.sent.has(id);
  }

  /** The queue is dropped. Its messages stay on record, and come again when the user says so. */
  async abort(reason: string | null = null): Promise<void> {
    const { run } = this;
    this.queue = [];
    if (run && run.stopReason === undefined) {
      run.stopReason = reason;
      run.opened?.driver.abort();
      run.force = setTimeout(() => void this.conversation.close(), run.opened ? ABORT_GRACE_MS : 0);
    }
    this.questions.withdrawAll();
    await this.working;
  }

  async stop(reason: string | null): Promise<void> {
    await Promise.all([this.abort(reason), this.conversation.close()]);
    this.transcript.turnOver('aborted', null);
    this.announce();
    clearTimeout(this.idleTimer);
  }

  private wake(): void {
    const { plan } = this;
    this.last = { problem: null, finished: false };
    this.conversation.open(plan.launch).catch((error: unknown) => {
      // A turn tells of it itself, and an agent that was ended on purpose has not failed.
      if (this.plan !== plan || !this.conversation.hasFailed) return;
      this.transcript.notice('error', (this.last.problem = messageOf(error)));
      this.announce();
    });
  }

  private async work(): Promise<void> {
    this.isBusy = true;
    for (let prompt; (prompt = this.queue.shift());) {
      const run = this.begin(prompt);
      const fromMs = performance.now();
      const ending = await this.converse(run, prompt).catch((error: unknown): Ending => ({
        status: 'failed',
        error: messageOf(error),
      }));
      await Promise.all(run.steering);
      this.finish(run, ending, Math.round(performance.now() - fromMs));
    }
    this.isBusy = false;
    this.announce();
  }

  private begin({ message }: Prompt): Run {
    const { turnId: parentId, anchor } = this.conversation.at;
    const title = message
      ? [
          ...message.text
            .slice(0, 4 * TITLE_CHARS)
            .replace(/\s+/g, ' ')
            .trim(),
        ]
      : [];
    const turn: TurnRecord = {
      ...{ id: randomUUID(), parentId, anchor, model: this.plan.launch.model, status: 'running' },
      title: message ? title.slice(0, TITLE_CHARS).join('') : 'Compaction',
      ...{ error: null, usage: null, context: null, durationMs: null, startedAt: new Date().toISOString() },
    };
    this.outlet.keep({ type: 'turn', turn });
    this.questions.withdrawAll();
    this.transcript.turnOver('done', turn.id);
    if (message) {
      this.sent.add(message.id);
      this.transcript.place(message);
    }
    return (this.run = { turn, steering: new Set() });
  }

  private async converse(run: Run, prompt: Prompt): Promise<Ending> {
    const opened = await this.conversation.open(this.plan.launch);
    const { agent, driver } = opened;
    const { turn } = run;
    turn.anchor = this.conversation.at.anchor;
    if (run.stopReason !== undefined) return { status: 'aborted' };
    const input = this.inputOf(prompt);
    // Should the agent or the host die, the conversation goes on from as far as the agent has saved it.
    const expectCut = (): void =>
      void (turn.anchor &&= driver.anchorIfCut?.() ?? { ...turn.anchor, mark: null });
    run.opened = opened;
    const answer =
      prompt.mode === 'compact' ? driver.compact(prompt.text) : driver.prompt(input, this.plan.briefing);
    expectCut();
    turn.model = this.conversation.offers.model ?? turn.model;
    this.outlet.keep({ type: 'turn', turn });

    this.pressOn(run);
    const ending = await agent.whileAlive(answer).finally(() => {
      delete run.opened;
      if (!agent.isAlive && run.stopReason === undefined) driver.crashed?.();
      expectCut();
    });
    turn.anchor = await agent.whileAlive(driver.anchor()).catch(() => turn.anchor);
    return ending;
  }

  /** Hands over the messages that steer, and minds the budget. */
  private pressOn(run: Run): void {
    if (isUsedUp(this.plan.budget, this.spent)) return void this.abort(PAUSED);
    if (!run.opened || run.stopReason !== undefined || !this.conversation.offers.abilities.steer) return;
    const { agent, driver } = run.opened;
    const steers = this.queue.filter(({ mode }) => mode === 'steer');
    this.queue = this.queue.filter(({ mode }) => mode !== 'steer');
    for (const prompt of steers) {
      const { message } = prompt;
      if (!message) continue;
      this.sent.add(message.id);
      const handOver = async (): Promise<boolean> => driver.steer(this.inputOf(prompt));
      const taken = agent.whileAlive(handOver()).catch(() => false);
      run.steering.add(
        taken.then((isTaken) => {
          if (isTaken) return this.transcript.place(message);
          this.sent.delete(message.id);
          this.queue.push({ ...prompt, mode: 'followUp' });
          this.queue.sort((a, b) => (a.message?.order ?? 0) - (b.message?.order ?? 0));
        }),
      );
    }
  }

  private finish({ turn, stopReason, force }: Run, ending: Ending, durationMs: number): void {
    clearTimeout(force);
    const wasStopped = stopReason !== undefined && ending.status !== 'done';
    const status = wasStopped ? 'aborted' : ending.status;
    const given = wasStopped ? stopReason : ending.status === 'failed' ? ending.error : null;
    const error = given && startOf(given, LIMITS.commentChars);
    const problem = error ?? (isUsedUp(this.plan.budget, this.spent) ? PAUSED : null);

    this.questions.withdrawAll();
    this.transcript.turnOver(status, turn.id);
    if (problem) this.transcript.notice(status === 'failed' ? 'error' : 'warning', problem);
    this.transcript.turnOver(status, null);
    this.outlet.keep({ type: 'turn', turn: { ...turn, status, error, durationMs } });
    this.conversation.at = { ...this.conversation.at, turnId: turn.id, anchor: turn.anchor };
    this.last = { problem, finished: status === 'done' };
    this.run = undefined;
    if (problem || status !== 'done') this.queue = [];
  }

  private inputOf(prompt: Prompt): Input {
    const { images } = this.conversation.offers.abilities;
    return inputOf(prompt, this.plan.launch, images, (text) => this.transcript.notice('warning', text));
  }

  private report(): Omit<Report, 'offers'> {
    return {
      put: (...given) => this.transcript.put(...given),
      append: (...given) => this.transcript.append(...given),
      notice: (...given) => this.transcript.notice(...given),
      context: (fill) => void (this.run && (this.run.turn.context = fill)),
      used: (usage) => {
        if (!this.run) return;
        this.run.turn.usage = addUsage(this.run.turn.usage, usage);
        this.spent = addUsage(this.spent, usage);
        this.pressOn(this.run);
      },
      ask: (question, withdrawn) =>
        this.run?.stopReason === undefined
          ? this.questions.ask(question, this.plan, withdrawn)
          : Promise.resolve({ decision: 'deny' }),
    };
  }

  private announce(): void {
    const state = stateOf({ pid: this.pid, busy: this.isBusy }, this.questions.first, this.last);
    const json = JSON.stringify(state);
    if (json !== this.stateJson) this.outlet.keep({ type: 'state', state });
    this.stateJson = json;
    clearTimeout(this.idleTimer);
    this.idleSinceMs = state.activity === 'idle' ? performance.now() : undefined;
    if (state.activity === 'idle') this.idleTimer = setTimeout(this.outlet.sleepy, this.plan.idleMs);
  }
}
