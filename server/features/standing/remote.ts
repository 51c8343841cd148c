// Keeps a folder in step with its remote: merges what is there, then pushes. It never forces.
import { and, eq } from 'drizzle-orm';
import { standingAgents, type StandingRow } from '@/db/schema';
import { DroverError, messageOf } from '@/lib/errors';
import type { Platform } from '../../platform';
import { SYSTEM } from '../../platform/access';
import { explain, logFailure } from '../../platform/errors';
import { storable } from '../../platform/events';
import { createTurns } from '../../platform/turns';
import { type Fetched, fetchRemote, reach, REMOTE_BRANCH } from './fetching';
import type { Folders } from './folder';
import { mergeIn } from './merge';
import { about, standingById } from './store';

const FIRST_RETRY_MS = 60_000;
const LAST_RETRY_MS = 60 * 60_000;
/** For another machine that pushes between the fetch and the push. */
const RACES = 3;

export interface Remotes {
  /** Rejects with why it failed, which is also stored and tried again. */
  sync(id: string): Promise<void>;
  /** In the background. Any number of demands during an attempt make one more. */
  syncSoon(id: string): void;
  /** Rejects unless the repository can be read, and is empty or this agent's. */
  check(row: StandingRow, url: string): Promise<void>;
}

export function createRemotes({ db, events, stopping }: Platform, folders: Folders): Remotes {
  // A turn apart from the folder's, so that a slow remote holds up no message and no note.
  const inTurn = createTurns();
  const waiting = new Set<string>();
  const retries = new Map<string, { timer: NodeJS.Timeout; waitMs: number }>();
  stopping.addEventListener('abort', () => retries.forEach(({ timer }) => clearTimeout(timer)));

  async function fetchOwn(row: StandingRow, url: string): Promise<Fetched | undefined> {
    const site = await folders.open(row.id, (folder) => Promise.resolve(folder));
    const found = await folders.visit(row, () => fetchRemote(site, url));
    if (!found || found.settings.identity === row.identity) return found;
    throw new DroverError(
      'conflict',
      `That repository holds another standing agent, ${found.settings.name}.`,
      'Give each its own repository, or restore that one from it.',
    );
  }

  /** Gives the commit that the remote now has, and whether any came from there. */
  async function exchange(row: StandingRow, url: string): Promise<{ head: string; merged: boolean }> {
    let merged = false;
    for (let attempt = 1; ; attempt++) {
      const theirs = (await fetchOwn(row, url))?.commit;
      const head = await folders.open(row.id, async (folder) => {
        // Other Markdown files may have changed too.
        await folder.commit('Keep outside edits');
        if (folder.problem) throw new DroverError('git_failed', folder.problem);
        if (theirs && (await mergeIn(folder.repo, theirs))) {
          merged = true;
          await folder.commit('Keep outside edits');
        }
        return folder.repo.run(['rev-parse', 'HEAD']);
      });
      try {
        const push = ['push', '--quiet', '--no-signed', '--', url, `${head}:${REMOTE_BRANCH}`];
        if (head !== theirs) await folders.visit(row, (site) => reach(site, push));
        return { head, merged };
      } catch (error) {
        if (attempt === RACES || !/\[rejected\]|cannot lock ref/.test(messageOf(error))) throw error;
      }
    }
  }

  /** Nothing is stored if the remote has been changed meanwhile. */
  function note(row: StandingRow, values: Partial<StandingRow>, isNews: boolean): Promise<void> {
    const { syncProblem: problem } = values;
    return events.commit(async (tx, record) => {
      const same = and(eq(standingAgents.id, row.id), eq(standingAgents.remote, row.remote ?? ''));
      const stored = await tx.update(standingAgents).set(values).where(same).returning();
      const type = problem ? 'standing.sync_failed' : 'standing.synced';
      if (stored.length > 0 && isNews) record({ type, actor: SYSTEM, ...about(row, { problem }) });
    });
  }

  async function attempt(id: string): Promise<void> {
    const last = retries.get(id);
    clearTimeout(last?.timer);
    retries.delete(id);
    const row = await standingById(db, id);
    if (!row?.remote) return;
    try {
      const { head, merged } = await exchange(row, row.remote);
      await folders.hold(row, async ({ repo }) => {
        const unpushed = head !== (await repo.commitOf('HEAD'));
        const isNews = merged || row.unpushed || row.syncProblem !== null;
        await note(row, { unpushed, syncProblem: null, syncedAt: new Date() }, isNews);
      });
    } catch (thrown) {
      const error = explain(thrown);
      const waitMs = last ? Math.min(2 * last.waitMs, LAST_RETRY_MS) : FIRST_RETRY_MS;
      if (!stopping.aborted && row.status === 'ready')
        retries.set(id, { waitMs, timer: setTimeout(() => syncSoon(id), waitMs).unref() });
      const syncProblem = storable([error.message, error.hint].filter(Boolean).join(' '));
      // Once, since git's words can differ each time, as by a duration.
      await note(row, { syncProblem }, row.syncProblem === null);
      throw error;
    }
  }

  function syncSoon(id: string): void {
    if (waiting.has(id)) return;
    waiting.add(id);
    inTurn(id, () => (waiting.delete(id), attempt(id))).catch((error: unknown) => {
      if (!(error instanceof DroverError)) logFailure(error);
    });
  }
  folders.committed.subscribe(syncSoon);

  return {
    syncSoon,
    sync: (id) => inTurn(id, () => attempt(id)),
    check: (row, url) => inTurn(row.id, async () => void (await fetchOwn(row, url))),
  };
}
