// One run of an extension's process, as the server sees it: jobs with time limits, and why it ended.
import { type ChildProcess, fork } from 'node:child_process';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { DroverError, messageOf } from '@/lib/errors';
import { count, formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Caller } from '../../platform/actions';
import { APP_DIR } from '../../platform/config';
import { explain } from '../../platform/errors';
import type { Env } from '../../platform/login-env';
import type { Log } from './log';
import { ALARM_FD, type FromExtension, type Job, type Launch, type Origin } from './process/protocol';
import type { Outcome, Request, ToExtension } from './process/protocol';

/** A process that is merely waiting answers a ping in far less, also on a busy machine. */
const PING_GRACE_MS = 2000;
const PING_EVERY_MS = 10_000;
/** For handlers to finish, and then for the process to act on SIGTERM. */
const STOP_GRACE_MS = 2000;
/** For the last output, which a program that has left the group can hold open for ever. */
const CLOSE_GRACE_MS = 500;
const STOPPED = 'It was stopped.';
const OUT_OF_MEMORY = `It used more than ${formatBytes(LIMITS.extensionMemoryBytes)} of memory.`;

/** What is known of where a request comes from. */
export interface Asker {
  within: Origin['kind'] | 'loading' | 'timer';
  depth: number;
  /** Who waits for the action that asks, for as long as they do. */
  caller: Caller | undefined;
  /** Fires when the process has ended. */
  signal: AbortSignal;
}

export interface ChildOptions extends Omit<Launch, 'serverPid'> {
  env: Env;
  log: Log;
  serve(request: Request, asker: Asker): Promise<unknown>;
}

/** `ended` is a failure too, but one that the end of the process tells of. */
export type JobOutcome = Outcome | { failure: string; ended: true };

interface Pending {
  kind: Job['kind'];
  caller: Caller | undefined;
  outcome: PromiseWithResolvers<JobOutcome>;
}

export class Child {
  private readonly process: ChildProcess;
  private readonly jobs = new Map<number, Pending>();
  private readonly loading = Promise.withResolvers<{ declarations: unknown }>();
  private readonly ending = Promise.withResolvers<string>();
  private readonly over = new AbortController();
  private isLoaded = false;
  private lastId = 0;
  private reason: string | undefined;
  private pong: PromiseWithResolvers<true> | undefined;
  /** Gives what it has declared, or why it has ended first. */
  readonly loaded = Promise.race([this.loading.promise, this.ending.promise]);
  /** Gives the reason. */
  readonly ended = this.ending.promise;

  constructor(private readonly options: ChildOptions) {
    const { name, file, dataDir, env, log } = options;
    const launch: Launch = { name, file, dataDir, serverPid: process.pid };
    this.process = fork(join(APP_DIR, 'dist', 'extension.mjs'), [JSON.stringify(launch)], {
      // Without the limit, garbage alone could grow past what the watchdog allows.
      execArgv: ['--enable-source-maps', `--max-old-space-size=${LIMITS.extensionMemoryBytes / 1024 ** 2}`],
      ...{ cwd: dirname(file), env: env as NodeJS.ProcessEnv, detached: true },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc', 'pipe'],
    });
    this.process.on('error', (error) => this.end(`Its process did not start: ${messageOf(error)}`));
    if (!this.pid) return;
    log.follow('stdout', this.process.stdout as Readable);
    log.follow('stderr', this.process.stderr as Readable);
    this.process.stdio[ALARM_FD]?.on('data', () => (this.reason ??= OUT_OF_MEMORY));
    this.process.on('message', (message: FromExtension | null) => this.take(message));
    this.process.on('exit', (code, signal) => {
      this.signal('SIGKILL');
      const end = (): void =>
        this.end(signal ? `Its process was ended by ${signal}.` : `Its process exited with code ${code}.`);
      this.process.on('close', end);
      setTimeout(end, CLOSE_GRACE_MS).unref();
    });
    void this.watch();
  }

  get pid(): number | undefined {
    return this.process.pid;
  }

  get wasStopped(): boolean {
    return this.reason === STOPPED;
  }

  /** `caller` is whose rights the calls of an action have. */
  async run(job: Job, seconds: number, depth: number, caller?: Caller): Promise<JobOutcome> {
    if (this.over.signal.aborted) return { failure: await this.ended, ended: true };
    // By kind, so that slow actions keep neither vetoes nor events out.
    const busy = [...this.jobs.values()].filter(({ kind }) => kind === job.kind).length;
    if (busy >= LIMITS.extensionRequests) {
      const message = `The extension ${this.options.name} is busy with ${count(busy, 'request')}.`;
      return { error: new DroverError('rate_limited', message, 'Try again in a moment.').toJSON() };
    }
    const id = ++this.lastId;
    const outcome = Promise.withResolvers<JobOutcome>();
    const over = new AbortController();
    const cancel = (): void => {
      over.abort();
      this.send({ say: 'cancel', id });
    };
    const timer = setTimeout(() => {
      outcome.resolve({ failure: `It took longer than ${count(seconds, 'second')}.` });
      cancel();
      void this.requireAnswer(PING_GRACE_MS);
    }, seconds * 1000);
    caller?.signal.addEventListener('abort', cancel);
    this.jobs.set(id, { kind: job.kind, outcome, caller: caller && { ...caller, signal: over.signal } });
    this.send({ say: 'job', job, origin: { jobId: id, kind: job.kind, depth } });
    try {
      return await outcome.promise;
    } finally {
      clearTimeout(timer);
      caller?.signal.removeEventListener('abort', cancel);
      this.jobs.delete(id);
    }
  }

  async stop(): Promise<void> {
    const handlers = Promise.all([...this.jobs.values()].map(({ outcome }) => outcome.promise));
    await Promise.race([handlers, sleep(STOP_GRACE_MS, undefined, { ref: false })]);
    this.reason ??= STOPPED;
    this.signal('SIGTERM');
    const timer = setTimeout(() => this.signal('SIGKILL'), STOP_GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private async watch(): Promise<void> {
    const seconds = LIMITS.extensionStallSeconds;
    const timer = setTimeout(() => this.kill(`It did not load in ${seconds} seconds.`), seconds * 1000);
    await this.loaded;
    clearTimeout(timer);
    const pings = setInterval(() => void this.requireAnswer(seconds * 1000), PING_EVERY_MS).unref();
    await this.ended;
    clearInterval(pings);
  }

  /** A handler that waits too long leaves the others working. One that never yields does not. */
  private async requireAnswer(withinMs: number): Promise<void> {
    if (!this.pong) this.send({ say: 'ping' });
    const { promise } = (this.pong ??= Promise.withResolvers());
    if (!(await Promise.race([promise, sleep(withinMs, false, { ref: false })])))
      this.kill('It stopped answering, as in an endless loop.');
  }

  /** Any other message is from a library that takes the channel for its own. */
  private take(message: FromExtension | null): void {
    if (message?.say === 'done') this.jobs.get(message.id)?.outcome.resolve(message.outcome);
    else if (message?.say === 'request') void this.answer(message.id, message.request, message.origin);
    else if (message?.say === 'dying') this.reason ??= message.reason;
    else if (message?.say === 'pong') {
      this.pong?.resolve(true);
      this.pong = undefined;
    } else if (message?.say === 'ready') {
      this.isLoaded = true;
      this.loading.resolve(message);
    }
  }

  private async answer(id: number, request: Request, origin: Origin | undefined): Promise<void> {
    const asker: Asker = {
      within: origin?.kind ?? (this.isLoaded ? 'timer' : 'loading'),
      depth: origin?.depth ?? 0,
      caller: origin && this.jobs.get(origin.jobId)?.caller,
      signal: this.over.signal,
    };
    const outcome = await this.options.serve(request, asker).then(
      (value) => ({ value }),
      (error: unknown) => ({ error: explain(error).toJSON() }),
    );
    this.send({ say: 'answer', id, outcome });
  }

  /** A closed channel is told of by the end of the process. */
  private send(message: ToExtension): void {
    if (this.process.connected) this.process.send(message, () => undefined);
  }

  private kill(reason: string): void {
    this.reason ??= reason;
    this.signal('SIGKILL');
  }

  private signal(signal: NodeJS.Signals): void {
    try {
      if (this.pid && !this.over.signal.aborted) process.kill(-this.pid, signal);
    } catch {
      // The group is empty already.
    }
  }

  private end(otherwise: string): void {
    const reason = (this.reason ??= otherwise);
    this.over.abort();
    for (const stream of this.process.stdio ?? []) stream?.destroy();
    for (const { outcome } of this.jobs.values()) outcome.resolve({ failure: reason, ended: true });
    this.ending.resolve(reason);
  }
}
