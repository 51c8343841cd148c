// Makes a new or restored workspace ready to work in. Every step is safe to repeat, so a retry, or a server
// that was killed midway, simply starts over.
import { join } from 'node:path';
import { and, eq } from 'drizzle-orm';
import { type WorkspaceRow, workspaces as table } from '@/db/schema';
import type { EventType } from '@/lib/event-types';
import type { Platform } from '../../platform';
import { SYSTEM } from '../../platform/access';
import { explain, logFailure } from '../../platform/errors';
import type { Git } from '../../platform/git';
import { apart } from '../../platform/isolation/scope';
import { repeat } from '../../platform/repeat';
import { readStatus } from '../../platform/repo/status';
import type { Services } from '../services';
import { about, type Place, readProjectFile, repoOf, type Workspaces } from '../workspaces';
import { copyAll, findDependencies, hideFromGit } from './dependencies';
import { endJobs, Job } from './job';
import { KeptFiles } from './kept-files';
import { copyLocalFiles } from './local-files';
import { bringSubmodules } from './submodules';

const COMMAND_TIMEOUT_MS = 30 * 60_000;
const RECHECK_MS = 60_000;

export interface Preparer {
  /** For a workspace whose status is `preparing`. It goes on in the background. */
  start(id: string): void;
  /** Resolves once nothing of it runs any more. */
  cancel(id: string): Promise<void>;
}

/** Gives the commands that it skipped. */
export async function runSteps(
  git: Git,
  job: Job,
  onStep: (name: string) => Promise<void>,
): Promise<string[]> {
  const { place, signal } = job;
  const repo = repoOf(git, place);
  const main = repo.at(place.projectPath);
  const skipped: string[] = [];
  const step = (name: string): Promise<void> => (signal.throwIfAborted(), onStep(name));
  async function runIfTrusted(name: string, command: string, dir = '.'): Promise<void> {
    if (!place.trusted)
      return void (skipped.push(command), job.say(`Skipped, since the project is not trusted: ${command}`));
    await step(name);
    await job.shell(command, COMMAND_TIMEOUT_MS, dir);
  }

  // In case a restore was interrupted.
  await new KeptFiles(job.dataDir).moveBack(place.path);
  await bringSubmodules(repo, main.dir, signal, (line) => job.say(line));
  await copyLocalFiles(job, main, (await readStatus(main, { ignored: true })).ignored);
  const { setup, install } = await readProjectFile(place);
  for (const { dir, manager, command, folders } of install ? await findDependencies(repo, main.dir) : []) {
    if (folders.length > 0) await step('Copying dependencies').then(() => copyAll(job, repo, folders));
    else await runIfTrusted('Installing dependencies', command, dir);
    if (manager.folder) await hideFromGit(repo, join(dir, manager.folder));
  }
  for (const command of setup) await runIfTrusted('Running setup', command);
  return skipped;
}

export function createPreparer(platform: Platform, workspaces: Workspaces, services: Services): Preparer {
  const { db, git, events, cluster, stopping } = platform;
  const running = new Map<string, { abort: AbortController; done: Promise<void> }>();

  function store(
    place: Place,
    type: EventType,
    values: Partial<WorkspaceRow>,
    data?: Record<string, unknown>,
  ): Promise<void> {
    return events.commit(async (tx, record) => {
      await tx.update(table).set(values).where(eq(table.id, place.id));
      record({ type, actor: SYSTEM, ...about(place, data) });
    });
  }

  async function prepare(id: string, signal: AbortSignal): Promise<void> {
    const place = await workspaces.byId(id);
    if (place?.status !== 'preparing') return;
    let job: Job | undefined;
    try {
      job = new Job({ platform, services }, place, signal);
      job.clearLog();
      const skippedCommands = await runSteps(git, job, (step) =>
        store(place, 'workspace.preparing', { step }, { step }),
      );
      job.say('Ready.');
      await store(place, 'workspace.ready', { status: 'ready', step: null, problem: null, skippedCommands });
    } catch (error) {
      if (signal.aborted) return;
      const { message, hint } = explain(error);
      job?.say(message);
      await store(
        place,
        'workspace.failed',
        { status: 'failed', step: null, problem: { message, hint } },
        { reason: message },
      );
    }
  }

  function start(id: string, first?: Promise<void>): void {
    const abort = new AbortController();
    const done = Promise.resolve(first)
      .then(() => apart(() => prepare(id, AbortSignal.any([abort.signal, stopping]))))
      .catch(logFailure)
      .finally(() => running.get(id)?.abort === abort && running.delete(id));
    running.set(id, { abort, done });
  }

  async function takeUpInterrupted(): Promise<void> {
    const own = and(eq(table.status, 'preparing'), eq(table.nodeId, cluster.id));
    const rows = await db.select({ id: table.id }).from(table).where(own);
    for (const { id } of rows)
      await workspaces.inTurn(id, () => Promise.resolve(running.has(id) || start(id, endJobs(platform, id))));
  }
  // Also after an outage, in which the outcome could not be stored.
  repeat(RECHECK_MS, stopping, takeUpInterrupted);

  return {
    start: (id) => void (running.has(id) || start(id)),
    async cancel(id) {
      const current = running.get(id);
      current?.abort.abort();
      await current?.done;
      await endJobs(platform, id);
    },
  };
}
