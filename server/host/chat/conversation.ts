// Where a chat is in its agent's own record, and the agent that has it open, if any.
import type { Offers } from '@/lib/contracts/chats';
import type { Agent, AgentSetting } from './agent';
import type { Driver, Report } from './driver';
import type { AgentLaunch, ChatFact, ChatPlan } from './protocol';

export type StartAgent = (setting: Omit<AgentSetting, 'dir'>) => Agent;

const NO_OFFERS: Offers = {
  abilities: { steer: false, images: false, fork: false, tree: false, compact: false },
  ...{ model: null, models: [], thinking: null, thinkingLevels: [], commands: [] },
};

export interface Opened {
  agent: Agent;
  driver: Driver;
}

export class Conversation {
  offers = NO_OFFERS;
  private current: { agent: Agent; launchJson: string; opened: Promise<Opened>; isOpen: boolean } | undefined;
  private stopped: Promise<unknown> = Promise.resolve();

  constructor(
    /** The end of the last turn. */
    public at: ChatPlan['from'],
    private readonly startAgent: StartAgent,
    private readonly owner: { report: Omit<Report, 'offers'>; keep(fact: ChatFact): void; changed(): void },
  ) {}

  get pid(): number | undefined {
    return this.current?.agent.pid;
  }

  /** Its agent has ended by itself. */
  get hasFailed(): boolean {
    return this.current?.agent.isAlive === false;
  }

  /** Starts an agent, unless one runs that was started just so. */
  open(launch: AgentLaunch): Promise<Opened> {
    const launchJson = JSON.stringify(launch);
    if (this.current?.agent.isAlive && this.current.launchJson === launchJson) return this.current.opened;

    const { turnId, anchor, fork } = this.at;
    const after = this.close();
    const report: Report = { ...this.owner.report, offers: (change) => this.offer(agent, change) };
    const agent = this.startAgent({ launch, from: anchor, fork, report, after, changed: this.owner.changed });
    const opened = agent.ready.then(async (driver) => {
      const found = await agent.whileAlive(driver.anchor());
      if (this.current?.agent === agent) {
        this.at = { turnId, anchor: found, fork: false };
        this.owner.keep({ type: 'opened', turnId, anchor: found });
        this.current.isOpen = true;
        this.offer(agent, {});
      }
      return { agent, driver };
    });
    this.current = { agent, launchJson, opened, isOpen: false };
    return opened;
  }

  close(): Promise<unknown> {
    const agent = this.current?.agent;
    this.current = undefined;
    if (agent) this.stopped = Promise.all([this.stopped, agent.stop()]).then(() => undefined);
    return this.stopped;
  }

  private offer(from: Agent, change: Partial<Offers>): void {
    if (this.current?.agent !== from) return;
    this.offers = { ...this.offers, ...change };
    // An agent that fails to open leaves the last one's on record, so that another model can be chosen.
    if (this.current.isOpen) this.owner.keep({ type: 'offers', offers: this.offers });
  }
}
