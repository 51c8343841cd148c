// One extension in this server: its row, its process, and what has gone wrong with it.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { eq } from 'drizzle-orm';
import { type ExtensionRow, extensions } from '@/db/schema';
import type { Extension } from '@/lib/contracts/extensions';
import { DroverError } from '@/lib/errors';
import { coalesce } from '../../platform/coalesce';
import { explain } from '../../platform/errors';
import { latestEventId } from '../events';
import { Child, type ChildOptions, type JobOutcome } from './child';
import { readDeclarations } from './declarations';
import { deliverEvents } from './hearing';
import { BUILD_FILE, DATA_FOLDER } from './install/layout';
import { Log } from './log';
import type { Parts } from './parts';
import { Reporter } from './reporter';
import { serveRequests } from './requests';
import { type Running, Supervisor } from './supervisor';

export class Installed {
  readonly log = new Log();
  readonly reporter: Reporter;
  readonly supervisor: Supervisor;
  /** Call it when there may be events for it. */
  readonly wake = coalesce(() => deliverEvents(this.parts, this));
  private readonly serve: ChildOptions['serve'];
  private starting: Child | undefined;

  constructor(
    private readonly parts: Parts,
    public row: ExtensionRow,
  ) {
    this.reporter = new Reporter(parts.events, this.log, row);
    this.serve = serveRequests(parts, row, (problem) => this.reporter.report(problem));
    this.supervisor = new Supervisor({
      start: () => this.restart(),
      isWanted: () => this.row.enabled && parts.runsHere() && !parts.stopping.aborted,
      onRunning: this.wake,
      onFailure: (reason) => this.reporter.report(reason),
    });
  }

  get name(): string {
    return this.row.name;
  }

  get home(): string {
    return join(this.parts.root, this.name);
  }

  get folder(): string {
    return join(this.home, this.row.copy);
  }

  /** Rejects with the reason, and then leaves no process. */
  async launch(file: string): Promise<Running> {
    const { name, log, serve } = this;
    const dataDir = join(this.home, DATA_FOLDER);
    await mkdir(dataDir, { recursive: true });
    const child = new Child({ name, file, dataDir, log, serve, env: await this.parts.loginEnv.ofServer() });
    this.starting = child;
    try {
      const loaded = await child.loaded;
      if (typeof loaded === 'string') throw new Error(loaded);
      const declarations = readDeclarations(loaded.declarations, (id) => this.parts.isAgentTaken(id, name));
      log.add('drover', 'Started.');
      return { child, declarations };
    } catch (error) {
      await child.stop();
      throw error;
    } finally {
      this.starting = undefined;
    }
  }

  /** For one that is no longer wanted. It does not wait for a start that hangs. */
  async stop(): Promise<void> {
    await Promise.all([this.starting?.stop(), this.supervisor.settle()]);
  }

  /** For a change of its declarations: one that was not listening starts from now. */
  async hearFrom(): Promise<Partial<ExtensionRow>> {
    const { enabled, declarations } = this.row;
    return enabled && declarations.listeners.length > 0
      ? {}
      : { heardEventId: await latestEventId(this.parts.db) };
  }

  /** `consequence` ends the sentence of the error. */
  async ready(consequence: string): Promise<Running> {
    const running = await this.supervisor.ready();
    if (running) return running;
    throw this.failure(`is not running${consequence}`, this.reporter.latest?.message ?? '');
  }

  /** Gives a handler's value, or throws what its caller is to see. */
  valueOf(outcome: JobOutcome, handler: string, consequence = ''): unknown {
    if ('error' in outcome) throw DroverError.from(outcome.error);
    if (!('failure' in outcome)) return outcome.value;
    if (!('ended' in outcome)) this.reporter.report(`Its ${handler} failed: ${outcome.failure}`);
    throw this.failure(`failed${consequence}`, outcome.failure);
  }

  present(): Extension {
    const { running, isStarting } = this.supervisor;
    const { actions, agents, listeners, vetoes } = this.row.declarations;
    return {
      ...this.row,
      status: !this.row.enabled ? 'off' : running ? 'running' : isStarting ? 'starting' : 'failed',
      problem: this.parts.runsHere() ? this.reporter.latest : this.absence(),
      pid: running?.child.pid ?? null,
      folder: this.folder,
      actions,
      agents: agents.map(({ id }) => id),
      hears: [...new Set(listeners.flatMap(({ include }) => include.split(/, ?/)))],
      vetoes: [...new Set(vetoes.flatMap((veto) => veto.actions))],
      updatedAt: this.row.updatedAt.toISOString(),
    };
  }

  /** Another node answers for it only while the first does not. */
  private absence(): Extension['problem'] {
    const [first] = this.parts.cluster.nodes;
    if (!first || !this.row.enabled) return null;
    return { message: `It runs on ${first.name}, which cannot be reached.`, at: first.seenAt.toISOString() };
  }

  failure(state: string, reason: string): DroverError {
    return new DroverError(
      'extension_failed',
      `The extension ${this.name} ${state}. ${reason}`.trim(),
      `An admin can read its log in Settings, or switch it off with \`drover extensions disable ${this.name}\`.`,
    );
  }

  /** The same code may declare other things, by its own settings. */
  private async restart(): Promise<Running> {
    const running = await this.launch(join(this.folder, BUILD_FILE));
    const { declarations } = running;
    if (isDeepStrictEqual(declarations, this.row.declarations)) return running;
    try {
      const changes = { ...(await this.hearFrom()), declarations };
      await this.parts.db.update(extensions).set(changes).where(eq(extensions.name, this.name));
      this.row = { ...this.row, ...changes };
      await this.parts.announce();
      return running;
    } catch (error) {
      await running.child.stop();
      throw explain(error);
    }
  }
}
