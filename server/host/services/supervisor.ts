// The host's services. Each runs in a terminal of its own, and all of a workspace's print to a shared one.
import { EventEmitter, once } from 'node:events';
import { DroverError, messageOf } from '@/lib/errors';
import { Journal } from '../journal';
import { Program } from '../program';
import type { ServicePlan, ServiceState } from '../protocol';
import type { Registry } from '../registry';
import { runShell, tryCheck } from './checks';
import { Feed } from './feed';
import { Lines } from './lines';
import { createLocator, holderOf } from './locator';
import { type Run, Service } from './service';

const STOP_COMMAND_MS = 30_000;
const LAST_LINE_CHARS = 500;

function masking({ secrets }: ServicePlan): (text: string) => string {
  const parts = secrets.flatMap((secret) => secret.split(/\r?\n/)).sort((a, b) => b.length - a.length);
  // A shorter one would hide ordinary words and numbers, and give itself away by that.
  return (text) =>
    parts.reduce((masked, part) => (part.length < 4 ? masked : masked.replaceAll(part, '••••')), text);
}

export class Supervisor {
  readonly journal = new Journal<ServiceState>();
  private readonly services = new Map<string, Service>();
  private readonly feeds = new Map<string, Feed>();
  private readonly changes = new EventEmitter().setMaxListeners(0);

  constructor(private readonly registry: Registry) {}

  get isIdle(): boolean {
    return this.active().length === 0;
  }

  /** One that is active goes on as it is. */
  start(plans: ServicePlan[]): ServiceState[] {
    return plans.map((plan) => {
      const present = this.services.get(plan.launch.sessionId);
      return present?.state.active ? present.state : this.supervise(plan).state;
    });
  }

  describe(id: string): ServiceState | null {
    return this.services.get(id)?.state ?? null;
  }

  /** Each stops once those that depend on it have. Also ends what an earlier host left of them. */
  async stop(ids: string[]): Promise<void> {
    const stopping = new Map<string, Promise<unknown>>();
    const stopOne = (id: string): Promise<unknown> => {
      const begun = stopping.get(id);
      if (begun) return begun;
      // Plans from before and after an edit can form a cycle between them.
      stopping.set(id, Promise.resolve());
      const dependents = ids.filter((other) => this.services.get(other)?.plan.after.includes(id));
      const stopped = Promise.all(dependents.map(stopOne)).then<unknown>(
        () => this.services.get(id)?.stop() ?? this.registry.kill(id),
      );
      stopping.set(id, stopped);
      return stopped;
    };
    await Promise.all(ids.map(stopOne));
  }

  stopAll(): Promise<void> {
    return this.stop(this.active().map(({ state }) => state.serviceId));
  }

  forget(id: string): void {
    if (!this.services.get(id)?.state.active) this.services.delete(id);
  }

  private active(): Service[] {
    return [...this.services.values()].filter(({ state }) => state.active);
  }

  private supervise(plan: ServicePlan): Service {
    const { launch, feedId } = plan;
    const mask = masking(plan);
    const feed = this.feedFor(plan);
    let said: string | null = null;
    const service = new Service(plan, {
      dependencies: (waitingFor, signal) => this.dependencies(plan, waitingFor, signal),
      launch: () => this.launch(plan, feed),
      check: (check, own, signal) => tryCheck(check, own, { launch, mask, signal }),
      changed: (state) => {
        const saying =
          state.message ?? { stopped: 'Stopped.', ready: 'Ready.' }[state.status as string] ?? null;
        if (saying && saying !== said) feed.print(plan.name, [`\x1b[2m${saying}`]);
        said = saying;
        this.journal.add(state);
        this.changes.emit('change');
        if (this.active().some((other) => other.plan.feedId === feedId)) return;
        this.feeds.delete(feedId);
        void feed.kill();
      },
    });
    this.services.set(launch.sessionId, service);
    return service;
  }

  private feedFor({ feedId, launch, name }: ServicePlan): Feed {
    if (!this.feeds.has(feedId)) {
      this.registry.use(feedId, (session) =>
        session.start({ ...launch, sessionId: feedId }, (_, __, listener) => {
          const feed = new Feed(listener);
          this.feeds.set(feedId, feed);
          return feed;
        }),
      );
    }
    const feed = this.feeds.get(feedId) as Feed;
    feed.join(name);
    return feed;
  }

  private async dependencies(
    { after }: ServicePlan,
    waitingFor: (name: string) => void,
    signal: AbortSignal,
  ): Promise<string | undefined> {
    for (const id of after) {
      for (
        let other = this.services.get(id);
        other?.state.status !== 'ready';
        other = this.services.get(id)
      ) {
        // One that is merely late may still come, as it says itself.
        if (!other?.state.active || signal.aborted) return other?.plan.name ?? 'another service';
        waitingFor(other.plan.name);
        await once(this.changes, 'change', { signal }).catch(() => undefined);
      }
    }
    return undefined;
  }

  private async launch(plan: ServicePlan, feed: Feed): Promise<Run> {
    const { launch, port, name, stop } = plan;
    const mask = masking(plan);
    // What outlived an earlier host.
    await this.registry.kill(launch.sessionId);
    const holder = port && (await holderOf(port));
    if (holder) {
      throw new DroverError(
        'conflict',
        `Its port ${port} is in use by ${holder}. End that, or move the workspace to other ports on the Ports page.`,
      );
    }

    const exited = Promise.withResolvers<number>();
    // Not blank ones: a dev server clears its screen with dozens, which would push the others' lines away.
    const lines = new Lines((batch) => feed.print(name, batch.filter(Boolean)));
    const { pid } = this.registry.start(
      launch,
      (request, screen, listener) =>
        new Program(request, screen, {
          ...listener,
          output: (bytes) => (listener.output(bytes), lines.write(bytes)),
          exit: (exitCode) => (lines.end(), listener.exit(exitCode), exited.resolve(exitCode)),
        }),
    );
    return {
      pid: pid ?? 0,
      exited: exited.promise,
      locate: port ? createLocator(pid ?? 0, port, plan.otherPorts) : () => Promise.resolve(undefined),
      lastLines: () => lines.last.map((line) => mask(line).slice(0, LAST_LINE_CHARS)),
      end: async () => {
        const outcome = stop && (await runShell(stop, launch, AbortSignal.timeout(STOP_COMMAND_MS)));
        if (outcome && outcome.exitCode !== 0) feed.print(name, [`\x1b[2mIts stop command failed.`]);
        await this.registry.kill(launch.sessionId).catch((error: unknown) => {
          throw new Error(`It could not be stopped: ${messageOf(error)}`);
        });
      },
    };
  }
}
