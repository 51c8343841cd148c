// Supervises one service: waits for those that it needs, starts it, watches it, and starts it again.
import { messageOf } from '@/lib/errors';
import type { Check, Endpoint, ServicePlan, ServiceState } from '../protocol';

const FIRST_BACKOFF_MS = 500;
const MAX_BACKOFF_MS = 30_000;
/** Once it has been ready for this long, its earlier restarts no longer count. */
export const STEADY_MS = 60_000;
/** With nothing to try, a service is ready once it has lived this long. */
const SETTLE_MS = 500;
/** Readiness is tried often at first, and then after a tenth of the time waited so far. */
const MIN_POLL_MS = 50;
const MAX_POLL_MS = 2000;
const NOT_RUNNABLE = [126, 127];
const CTRL_C = 130;

export interface Run {
  pid: number;
  exited: Promise<number>;
  /** Undefined while it does not listen. */
  locate(): Promise<Endpoint | undefined>;
  lastLines(): string[];
  /** Ends all that it started. */
  end(): Promise<void>;
}

/** All that supervision needs from outside. */
export interface World {
  /** Resolves once they are ready, or with the name of one that will not be. */
  dependencies(waitingFor: (name: string) => void, signal: AbortSignal): Promise<string | undefined>;
  /** Rejects with the reason why it cannot. */
  launch(): Promise<Run>;
  /** Gives why it failed, or undefined. */
  check(check: Check, own: Endpoint | undefined, signal: AbortSignal): Promise<string | undefined>;
  changed(state: ServiceState): void;
}

interface Ending {
  exitCode: number | null;
  reason: string;
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => (clearTimeout(timer), signal.removeEventListener('abort', done), resolve());
    const timer = setTimeout(done, signal.aborted ? 0 : ms);
    signal.addEventListener('abort', done);
  });
}

function aborted(signal: AbortSignal): Promise<undefined> {
  return new Promise((resolve) =>
    signal.aborted ? resolve(undefined) : signal.addEventListener('abort', () => resolve(undefined)),
  );
}

export class Service {
  state: ServiceState;
  /** Resolves once it is no longer active. */
  readonly done: Promise<void>;
  private readonly stopping = new AbortController();
  private readyAtMs: number | undefined;

  constructor(
    readonly plan: ServicePlan,
    private readonly world: World,
  ) {
    this.state = {
      ...{ serviceId: plan.launch.sessionId, run: plan.launch.run, revision: 0, changedAtMs: Date.now() },
      ...{ status: 'starting', active: true, message: null, lastLines: [], healthy: null, restarts: 0 },
      ...{ pid: null, exitCode: null, endpoint: null },
    };
    // After those that start with it are known, since it may wait for them.
    this.done = Promise.resolve()
      .then(() => this.supervise())
      .catch((error: unknown): Partial<ServiceState> => ({ status: 'failed', message: messageOf(error) }))
      .then((last) => this.change({ ...last, active: false, pid: null, endpoint: null, healthy: null }));
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.done;
  }

  private async supervise(): Promise<Partial<ServiceState>> {
    const { signal } = this.stopping;
    const { maxRestarts, ready, port } = this.plan;
    const waitingFor = (name: string): void => this.change({ message: `It is waiting for ${name}.` });
    const missing = await this.world.dependencies(waitingFor, signal);
    if (missing && !signal.aborted) throw new Error(`It needs ${missing}, which did not get ready.`);

    while (!signal.aborted) {
      const run = await this.world.launch();
      const ending = await this.attend(run).finally(() => run.end());
      if (!ending || signal.aborted) break;
      const { exitCode, reason } = ending;
      const wasUp = this.readyAtMs !== undefined || (port === null && !ready.check);
      if (exitCode === CTRL_C || (exitCode === 0 && wasUp))
        return { status: 'stopped', exitCode, message: reason };

      const restarts = Date.now() - (this.readyAtMs ?? Infinity) >= STEADY_MS ? 0 : this.state.restarts;
      const trouble = { exitCode, lastLines: run.lastLines(), restarts };
      if (restarts >= maxRestarts || NOT_RUNNABLE.includes(exitCode ?? 0)) {
        const tried =
          restarts > 0 ? ` It was restarted ${restarts === 1 ? 'once' : `${restarts} times`}.` : '';
        return { ...trouble, status: 'failed', message: reason + tried };
      }
      this.change({
        ...{
          ...trouble,
          status: 'starting',
          pid: null,
          endpoint: null,
          healthy: null,
          restarts: restarts + 1,
        },
        message: `${reason} Restart ${restarts + 1} of ${maxRestarts}.`,
      });
      await pause(Math.min(FIRST_BACKOFF_MS * 2 ** restarts, MAX_BACKOFF_MS), signal);
    }
    return { status: 'stopped', message: null, exitCode: null, lastLines: [] };
  }

  /** Until it exits or turns unhealthy. Undefined if it is told to stop first. */
  private async attend(run: Run): Promise<Ending | undefined> {
    const over = new AbortController();
    const signal = AbortSignal.any([this.stopping.signal, over.signal]);
    const isJob = this.plan.ready.exit;
    this.readyAtMs = undefined;
    this.change({ pid: run.pid, ...(this.state.restarts === 0 && { message: null }) });

    const exited = run.exited.then((exitCode): Ending | Promise<undefined> => {
      if (exitCode === 0 && isJob) return aborted(signal);
      const early = exitCode === 0 && this.readyAtMs === undefined && this.plan.port !== null;
      const why = NOT_RUNNABLE.includes(exitCode) ? ': its command was not found, or cannot be run' : '';
      return { exitCode, reason: `It exited with code ${exitCode}${early ? ' before it was ready' : why}.` };
    });
    const watched = this.awaitReady(run, signal).then(() => this.keepWatch(run, signal));
    return Promise.race([exited, watched, aborted(signal)]).finally(() => over.abort());
  }

  private async awaitReady(run: Run, signal: AbortSignal): Promise<void> {
    const { check, exit, timeoutMs } = this.plan.ready;
    const startMs = Date.now();
    let exitCode: number | undefined;
    void run.exited.then((code) => (exitCode = code));
    if (!check && !exit) await pause(SETTLE_MS, signal);

    while (!signal.aborted) {
      const endpoint = await run.locate();
      const untried = exit && exitCode !== 0 ? 'it has not finished' : undefined;
      const problem = check ? await this.attempt(check, endpoint, timeoutMs, signal) : untried;
      if (signal.aborted || (exitCode !== undefined && !(exit && exitCode === 0))) return aborted(signal);
      if (!problem) {
        this.readyAtMs = Date.now();
        const outcome = exit ? { pid: null, exitCode: 0 } : { exitCode: null };
        return this.change({ status: 'ready', lastLines: [], ...outcome, ...this.placeOf(endpoint) });
      }
      const waitedMs = Date.now() - startMs;
      if (waitedMs >= timeoutMs && this.state.status !== 'failed') {
        const message = `It is not ready after ${timeoutMs / 1000} s: ${problem}. It goes on, and may still get ready.`;
        this.change({ status: 'failed', message, lastLines: run.lastLines() });
      }
      this.change({ endpoint: endpoint ?? null });
      await pause(Math.max(MIN_POLL_MS, Math.min(waitedMs / 10, MAX_POLL_MS)), signal);
    }
  }

  private async keepWatch(run: Run, signal: AbortSignal): Promise<Ending | undefined> {
    const { health, port } = this.plan;
    const isAtHome = (): boolean => port === null || this.state.endpoint?.port === port;
    for (let failures = 0; health || !isAtHome();) {
      await pause(health?.intervalMs ?? MAX_POLL_MS, signal);
      const endpoint = (isAtHome() || signal.aborted ? undefined : await run.locate()) ?? this.state.endpoint;
      if (signal.aborted) break;
      const problem =
        health && (await this.attempt(health.check, endpoint ?? undefined, health.timeoutMs, signal));
      if (signal.aborted) break;
      if (!problem) {
        failures = 0;
        this.change({ healthy: health ? true : null, ...this.placeOf(endpoint ?? undefined) });
      } else if (++failures === health.failures) {
        const reason = `It is unhealthy: ${problem}.`;
        if (health.restart) return { exitCode: null, reason };
        this.change({ healthy: false, message: reason });
      }
    }
    return aborted(signal);
  }

  private async attempt(
    check: Check,
    own: Endpoint | undefined,
    timeoutMs: number,
    signal: AbortSignal,
  ): Promise<string | undefined> {
    // Not AbortSignal.any, which leaves something behind on a signal that lives for days.
    const limit = new AbortController();
    const end = (): void => limit.abort();
    const timer = setTimeout(end, timeoutMs);
    signal.addEventListener('abort', end);
    try {
      return await this.world.check(check, own, limit.signal);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
    }
  }

  private placeOf(endpoint: Endpoint | undefined): Pick<ServiceState, 'endpoint' | 'message'> {
    const { port } = this.plan;
    const elsewhere = endpoint && endpoint.port !== port;
    return {
      endpoint: endpoint ?? null,
      message: elsewhere
        ? `It ignores PORT (${port}) and listens on ${endpoint.port}, which other workspaces may want too. Pass $PORT to it in its command.`
        : null,
    };
  }

  private change(change: Partial<ServiceState>): void {
    const next = { ...this.state, ...change };
    if (JSON.stringify(next) === JSON.stringify(this.state)) return;
    this.state = { ...next, revision: next.revision + 1, changedAtMs: Date.now() };
    this.world.changed(this.state);
  }
}
