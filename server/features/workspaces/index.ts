// Workspaces: the places where sessions run. This finds and describes them; ../worktrees makes and removes them.
import { and, eq, inArray, isNotNull, isNull, not, notInArray } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { projectCopies, sessions, workspaces } from '@/db/schema';
import type { Workspace } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { asStrictAs, isLooser, type Sandbox } from '@/lib/sandbox';
import type { Platform } from '../../platform';
import { type Actor, beyondSandbox, notFound } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { logFailure } from '../../platform/errors';
import { apart, currentAccount, enter } from '../../platform/isolation/scope';
import { before, toPage } from '../../platform/paging';
import type { Repo } from '../../platform/repo/repo';
import { isCheckout, isFolder } from '../../platform/safe-paths';
import { createTurns, type InTurn } from '../../platform/turns';
import { visibleProjects } from '../../platform/visibility';
import { createLooks, type Look, type Looks } from './looks';
import { createPresenter, type Place, presentStored, repoOf, selectPlaces, selectUnentered } from './store';
import { NO_SUMMARY, summarize } from './summary';

export { basePoint, forMerging } from './base';
export { about, type Place, repoOf } from './store';
export {
  lentFilePath,
  projectFilePath,
  projectKeys,
  readCommittedProjectFile,
  readProjectFile,
} from './project-file';
export { asCommit } from './looks';
export { distanceFromBase } from './summary';
export type { Look };

export interface Checkout extends Place {
  repo: Repo;
}

export interface Workspaces {
  handlers: Handlers<`workspaces.${'list' | 'get' | 'summary'}`>;
  find(actor: Actor, id: string): Promise<Place>;
  /** As `find`, and refuses a workspace whose folder is not there. */
  findOnDisk(actor: Actor, id: string): Promise<Place>;
  /** As `findOnDisk`, and refuses a plain folder. */
  open(actor: Actor, id: string): Promise<Checkout>;
  /** Opens it in its turn, for a change. */
  change<Result>(actor: Actor, id: string, task: (checkout: Checkout) => Promise<Result>): Promise<Result>;
  /** For work that nobody asked for. Undefined once it is deleted. */
  byId(id: string): Promise<Place | undefined>;
  /** Runs `task` as the workspace's owner, whatever the work at hand runs as. */
  asOwnerOf<Result>(id: string, task: (place: Place | undefined) => Promise<Result>): Promise<Result>;
  /** Call it before a sandboxed program can write there. From then on Drover's own commands there are sandboxed. */
  confine(place: Place, sandbox: Sandbox): Promise<Place>;
  /** The project's own folder, or on another node its copy. */
  mainOf(projectId: string): Promise<Checkout>;
  /** The project's own folder, on whichever node it is. */
  findMain(actor: Actor, projectId: string): Promise<Place>;
  /** The workspaces of a project on this node that are not archived. */
  live(actor: Actor, projectId: string): Promise<Place[]>;
  look: Looks['at'];
  present(id: string): Promise<Workspace>;
  inTurn: InTurn;
  /** Nothing new starts in these, because they are being archived. */
  closing: Set<string>;
}

export function createWorkspaces(platform: Platform): Workspaces {
  const { db, git, events, cluster } = platform;
  const looks = createLooks(platform);
  const inTurn = createTurns();
  const closing = new Set<string>();

  events.subscribe(({ data, sessionId }) => {
    if (typeof data.workspaceId === 'string') return looks.forget(data.workspaceId);
    if (!sessionId) return;
    db.select({ id: sessions.workspaceId })
      .from(sessions)
      .where(eq(sessions.id, sessionId))
      .then(([row]) => row && looks.forget(row.id), logFailure);
  });

  async function find(actor: Actor, id: string): Promise<Place> {
    const [place] = await selectPlaces(db, and(visibleProjects(actor), eq(workspaces.id, id)), 1);
    if (!place) throw notFound('workspace', id);
    if (actor.needs !== 'write' || !isLooser(place.sandbox, actor.sandbox)) return place;
    if (actor.kind === 'session') throw beyondSandbox('That workspace');
    return confine(place, actor.sandbox);
  }

  async function findMain(actor: Actor, projectId: string): Promise<Place> {
    const where = and(visibleProjects(actor), eq(workspaces.projectId, projectId), workspaces.isMain);
    const [place] = await selectPlaces(db, where, 1);
    if (!place) throw notFound('project', projectId);
    return place;
  }

  async function confine(place: Place, sandbox: Sandbox): Promise<Place> {
    if (!isLooser(place.sandbox, sandbox)) return place;
    const isStillLooser = notInArray(workspaces.sandbox, asStrictAs(sandbox));
    await db
      .update(workspaces)
      .set({ sandbox })
      .where(and(eq(workspaces.id, place.id), isStillLooser));
    return enter({ ...place, sandbox });
  }

  const byId: Workspaces['byId'] = async (id) => (await selectPlaces(db, eq(workspaces.id, id), 1))[0];

  async function findOnDisk(actor: Actor, id: string): Promise<Place> {
    const place = await find(actor, id);
    if (place.archivedAt || closing.has(id))
      throw new DroverError('conflict', 'This workspace is archived.', 'Restore it first.');
    if (await isFolder(place.path)) return place;
    // It throws if the cause is that the owner's OS account is gone.
    currentAccount();
    throw new DroverError(
      'folder_missing',
      `The folder ${place.path} does not exist any more.`,
      place.isMain
        ? 'Put it back, or add the project again from its new place.'
        : 'Retry the workspace to make it again from its branch.',
    );
  }

  async function open(actor: Actor, id: string): Promise<Checkout> {
    const place = await findOnDisk(actor, id);
    if (await isCheckout(place.path)) return { ...place, repo: repoOf(git, place) };
    throw new DroverError(
      'conflict',
      `${place.path} is not the top folder of a git repository.`,
      "Run `git init` there, or add the repository's top folder as a project.",
    );
  }

  function live(actor: Actor, projectId: string): Promise<Place[]> {
    const where = and(
      visibleProjects(actor),
      eq(workspaces.projectId, projectId),
      eq(workspaces.nodeId, cluster.id),
      isNull(workspaces.archivedAt),
      not(workspaces.isScratch),
    );
    return selectPlaces(db, where, LIMITS.workspacesPerProject);
  }

  const presentOn = cluster.share('workspaces', async (ids: string[]) =>
    Promise.all(
      (await selectUnentered(db, inArray(workspaces.id, ids), ids.length)).map(createPresenter(git)),
    ),
  );

  async function presentAll(places: Place[]): Promise<Workspace[]> {
    const byNode = Map.groupBy(places, ({ nodeId }) => nodeId);
    const all = await cluster.gather(byNode.keys(), (nodeId) => {
      const its = byNode.get(nodeId) ?? [];
      return nodeId === cluster.id
        ? Promise.all(its.map(createPresenter(git)))
        : presentOn(
            nodeId,
            its.map(({ id }) => id),
          );
    });
    const known = new Map(all.map((one) => [one.id, one]));
    for (const { id, isMain, lastBranch } of places) {
      const branch = known.get(id)?.branch;
      if (isMain && branch !== undefined && branch !== lastBranch)
        await db.update(workspaces).set({ branch }).where(eq(workspaces.id, id)).catch(logFailure);
    }
    return places.map((place) => known.get(place.id) ?? presentStored(place));
  }

  async function mainOf(projectId: string): Promise<Checkout> {
    let place = onlyRow(
      await selectPlaces(db, and(eq(workspaces.projectId, projectId), workspaces.isMain), 1),
    );
    if (place.nodeId !== cluster.id) {
      const it = and(eq(projectCopies.projectId, projectId), eq(projectCopies.nodeId, cluster.id));
      const { path, nodeId } = onlyRow(await db.select().from(projectCopies).where(it));
      place = enter({ ...place, nodeId, path, projectPath: path, inCopy: true });
    }
    return { ...place, repo: repoOf(git, place) };
  }

  const handlers: Workspaces['handlers'] = {
    async 'workspaces.list'({ projectId, archived, limit, cursor }, { actor }) {
      const where = and(
        visibleProjects(actor),
        projectId ? eq(workspaces.projectId, projectId) : undefined,
        archived ? isNotNull(workspaces.archivedAt) : isNull(workspaces.archivedAt),
        not(workspaces.isScratch),
        before(workspaces.position, cursor),
      );
      const rows = await selectUnentered(db, where, limit + 1);
      const page = await toPage(
        rows,
        limit,
        (row) => row.position,
        (row) => row,
      );
      return { ...page, items: await presentAll(page.items) };
    },
    'workspaces.get': async ({ id }, { actor }) => onlyRow(await presentAll([await find(actor, id)])),
    async 'workspaces.summary'({ id }, { actor }) {
      const place = await find(actor, id);
      if (place.archivedAt || closing.has(id) || !(await isCheckout(place.path)))
        return { ...NO_SUMMARY, branch: place.branch };
      const others = (await live(actor, place.projectId)).filter((other) => other.id !== id);
      return summarize(looks, place, others);
    },
  };

  return {
    ...{ handlers, find, findMain, findOnDisk, open, live, inTurn, closing },
    change: (actor, id, task) =>
      inTurn(id, async () => {
        const checkout = await open(actor, id);
        return task({ ...checkout, branch: await checkout.repo.branch() });
      }),
    ...{ byId, confine, mainOf },
    asOwnerOf: (id, task) => apart(async () => task(await byId(id))),
    look: looks.at,
    present: async (id) => createPresenter(git)(onlyRow(await selectPlaces(db, eq(workspaces.id, id), 1))),
  };
}
