// One process of a chat's agent, with its driver.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { codeOf, messageOf } from '@/lib/errors';
import type { Driver, OpenDriver, Opening, Wire } from './driver';
import type { AgentLaunch } from './protocol';
import { wireOf } from './wire';

/** Some agents take 15 seconds on an idle machine. */
const OPEN_TIMEOUT_MS = 120_000;
/** Long enough for an agent to save its conversation. */
const GRACE_MS = 3000;
/** For the last output of an agent whose children keep its pipes open. */
const DRAIN_MS = 500;
const STDERR_CHARS = 2000;
/** An agent that prints a log on its output would bury the conversation. */
const MAX_STRAY_LINES = 5;

const DRIVERS: Record<AgentLaunch['protocol'], () => Promise<OpenDriver>> = {
  pi: async () => (await import('./pi')).openPi,
  acp: async () => (await import('./acp')).openAcp,
};

export interface Agent {
  readonly pid: number | undefined;
  readonly isAlive: boolean;
  readonly ready: Promise<Driver>;
  /** Gives up on `work`, with a sentence for the user, if the process ends first. */
  whileAlive<Result>(work: Promise<Result>): Promise<Result>;
  stop(): Promise<void>;
}

export interface AgentSetting extends Omit<Opening, 'spawn'> {
  /** Its predecessor has let go of the conversation. */
  after: Promise<unknown>;
  /** It has got a process, or lost it. */
  changed(): void;
}

export class AgentProcess implements Agent {
  isAlive = true;
  readonly ready: Promise<Driver>;
  private child: ChildProcessWithoutNullStreams | undefined;
  private stderr = '';
  private strayLines = 0;
  /** Gives why it ended. */
  private readonly ended = Promise.withResolvers<string>();

  constructor(private readonly setting: AgentSetting) {
    this.ready = this.open();
  }

  get pid(): number | undefined {
    return this.isAlive ? this.child?.pid : undefined;
  }

  whileAlive<Result>(work: Promise<Result>): Promise<Result> {
    const death = this.ended.promise.then((why) => Promise.reject(new Error(why)));
    // A driver's own failure comes first when a pipe closes, and says less.
    const outcome = work.catch((error: unknown) => (this.isAlive ? Promise.reject(error as Error) : death));
    return Promise.race([outcome, death]);
  }

  async stop(): Promise<void> {
    if (!this.child) return this.end('The agent was stopped.');
    this.child.stdin.end();
    this.signal('SIGTERM');
    const force = setTimeout(() => this.signal('SIGKILL'), GRACE_MS);
    await this.ended.promise;
    clearTimeout(force);
  }

  private async open(): Promise<Driver> {
    const { after, launch } = this.setting;
    const late = Promise.withResolvers<never>();
    const timer = setTimeout(
      () => late.reject(new Error(this.withStderr('The agent did not get ready within two minutes.'))),
      OPEN_TIMEOUT_MS,
    );
    const opening = Promise.all([DRIVERS[launch.protocol](), after]).then(([open]) =>
      open({ ...this.setting, spawn: (more) => this.spawn(more) }),
    );
    try {
      return await this.whileAlive(Promise.race([opening, late.promise]));
    } catch (error) {
      await this.stop();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  private spawn({ args = [], env = {} }: Parameters<Opening['spawn']>[0] = {}): Wire {
    if (!this.isAlive) throw new Error('The agent was stopped.');
    const { launch, report } = this.setting;
    const [program = '', ...rest] = launch.argv;
    const child = spawn(program, [...rest, ...args], {
      cwd: launch.cwd,
      env: { ...launch.env, ...env } as NodeJS.ProcessEnv,
      detached: true,
    });
    this.child = child;
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.stderr = (this.stderr + text).slice(-STDERR_CHARS);
    });
    child.on('error', (error) => this.end(`The agent could not be started: ${messageOf(error)}`));
    child.on('exit', () => {
      // Its helpers, such as MCP servers. What it has put in the background is in a group of its own.
      this.signal('SIGKILL');
      setTimeout(() => child.stdio.forEach((pipe) => pipe?.destroy()), DRAIN_MS);
    });
    child.on('close', (code, signal) =>
      this.end(this.withStderr(`The agent ended ${signal ? `on ${signal}` : `with exit code ${code}`}.`)),
    );
    this.setting.changed();
    return wireOf(child, (problem) => {
      if (++this.strayLines <= MAX_STRAY_LINES) report.notice('warning', problem);
    });
  }

  private withStderr(sentence: string): string {
    const said = stripVTControlCharacters(this.stderr).trim();
    return said ? `${sentence} It last said:\n${said}` : sentence;
  }

  private signal(name: NodeJS.Signals): void {
    try {
      if (this.pid) process.kill(-this.pid, name);
    } catch (error) {
      if (!['ESRCH', 'EPERM'].includes(codeOf(error) ?? '')) throw error;
    }
  }

  private end(why: string): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    this.ended.resolve(why);
    this.setting.changed();
  }
}
