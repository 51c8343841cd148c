// Checkpoints: the files of a workspace before and after each turn of an agent, and each discard.
import { randomUUID } from 'node:crypto';
import { and, desc, eq, inArray, isNotNull } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import { type CheckpointRow, checkpoints, sessions } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { notFound, SYSTEM } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import { logFailure } from '../../platform/errors';
import { apart } from '../../platform/isolation/scope';
import { before, toPage } from '../../platform/paging';
import { ownRefs, type Repo } from '../../platform/repo/repo';
import { type Snapshot, takeSnapshot } from '../../platform/repo/snapshot';
import { diffTrees, pathsOf, sizeOf, type TreeChange } from '../../platform/repo/tree-diff';
import { writeFiles } from '../../platform/repo/write-files';
import { isCheckout } from '../../platform/safe-paths';
import { about, type Checkout, type Place, repoOf, type Workspaces } from '../workspaces';

type Draft = Pick<CheckpointRow, 'id' | 'workspaceId' | 'kind' | 'sessionId' | 'treeBefore' | 'treeAfter'>;

type Taken = CheckpointRow['diff'] & { checkpointId: string };

export interface Checkpoints {
  handlers: AreaHandlers<'checkpoints'>;
  find(workspaceId: string, id: string): Promise<CheckpointRow>;
  /** Never rejects: an agent is not held back for want of a checkpoint. */
  beforeAgentStarts(place: Place, sessionId: string): Promise<void>;
  /** Gives what has changed since the checkpoint before, if anything. */
  afterTurn(workspaceId: string, sessionId: string): Promise<Taken | undefined>;
  /** Changes files undoably, and records the action's event. Call it in the workspace's turn. */
  rewrite(
    checkout: Checkout,
    context: Context,
    kind: 'discard' | 'rollback',
    choose: (now: Snapshot) => Promise<TreeChange[]>,
  ): Promise<{ checkpointId: string }>;
}

const refOf = ({ workspaceId, id }: Pick<Draft, 'workspaceId' | 'id'>): string =>
  `${ownRefs(workspaceId)}/checkpoints/${id}`;

async function pin(repo: Repo, draft: Draft): Promise<void> {
  const parent = await repo.wrap(draft.treeBefore, [], 'Before');
  await repo.run([
    'update-ref',
    refOf(draft),
    await repo.wrap(draft.treeAfter, [parent], `After: ${draft.kind}`),
  ]);
}

export function createCheckpoints({ db, git, events }: Platform, workspaces: Workspaces): Checkpoints {
  function newest(workspaceId: string, limit: number, cursor?: string, offset = 0): Promise<CheckpointRow[]> {
    return db
      .select()
      .from(checkpoints)
      .where(and(eq(checkpoints.workspaceId, workspaceId), before(checkpoints.position, cursor)))
      .orderBy(desc(checkpoints.position))
      .limit(limit)
      .offset(offset);
  }

  async function find(workspaceId: string, id: string): Promise<CheckpointRow> {
    const [row] = await db
      .select()
      .from(checkpoints)
      .where(and(eq(checkpoints.workspaceId, workspaceId), eq(checkpoints.id, id)));
    if (!row) throw notFound('checkpoint', id);
    return row;
  }

  /** Does the part in git, and gives the part for the database. */
  async function save(
    repo: Repo,
    draft: Draft,
  ): Promise<{ diff: CheckpointRow['diff']; store(tx: Transaction): Promise<unknown> }> {
    const diff = sizeOf(await diffTrees(repo, draft.treeBefore, draft.treeAfter));
    await pin(repo, draft);
    const old = await newest(
      draft.workspaceId,
      LIMITS.pageItems,
      undefined,
      LIMITS.checkpointsPerWorkspace - 1,
    );
    if (old.length > 0) {
      await db.delete(checkpoints).where(
        inArray(
          checkpoints.id,
          old.map(({ id }) => id),
        ),
      );
      await repo.run(['update-ref', '--stdin'], {
        input: old.map((row) => `delete ${refOf(row)}\n`).join(''),
      });
    }
    return { diff, store: (tx) => tx.insert(checkpoints).values({ ...draft, diff }) };
  }

  const take = (workspaceId: string, kind: 'start' | 'turn', sessionId: string): Promise<Taken | undefined> =>
    apart(() => takeAsOwner(workspaceId, kind, sessionId));

  async function takeAsOwner(
    workspaceId: string,
    kind: 'start' | 'turn',
    sessionId: string,
  ): Promise<Taken | undefined> {
    const place = await workspaces.byId(workspaceId);
    if (!place || place.archivedAt || !(await isCheckout(place.path))) return;
    const repo = repoOf(git, place);
    const [[last], { workTree, headTree, status }] = await Promise.all([
      newest(workspaceId, 1),
      takeSnapshot(repo),
    ]);
    if (last?.treeAfter === workTree) return;

    const treeBefore = kind === 'start' ? workTree : (last?.treeAfter ?? headTree);
    const id = randomUUID();
    const { diff, store } = await save(repo, {
      id,
      workspaceId,
      kind,
      sessionId,
      treeBefore,
      treeAfter: workTree,
    });
    await events.commit(async (tx, record) => {
      await store(tx);
      const details = about(
        { ...place, branch: status.branch },
        { checkpointId: id, kind, files: diff.files },
      );
      record({ type: 'checkpoint.created', actor: SYSTEM, ...details, sessionId });
    });
    return { ...diff, checkpointId: id };
  }

  const afterTurn: Checkpoints['afterTurn'] = (workspaceId, sessionId) =>
    workspaces.inTurn(workspaceId, () => take(workspaceId, 'turn', sessionId));

  /** A chat knows its turns, and asks by itself. */
  async function afterTerminal(sessionId: string): Promise<void> {
    const [agent] = await db
      .select()
      .from(sessions)
      .where(and(eq(sessions.id, sessionId), isNotNull(sessions.agent), eq(sessions.kind, 'terminal')));
    if (agent) await afterTurn(agent.workspaceId, sessionId);
  }

  events.subscribe(({ type, data, sessionId }) => {
    const isOver = type === 'session.exited' || (type === 'session.activity' && data.activity === 'idle');
    if (isOver && sessionId) afterTerminal(sessionId).catch(logFailure);
  });

  const rewrite: Checkpoints['rewrite'] = async (checkout, context, kind, choose) => {
    const { repo } = checkout;
    const now = await takeSnapshot(repo);
    // What a checkpoint cannot hold could not be brought back.
    const unsaved = new Set(now.leftOut.map(({ path }) => path));
    const changes = (await choose(now)).filter(
      (change) => !pathsOf([change]).some((path) => unsaved.has(path)),
    );

    const draft = {
      id: randomUUID(),
      workspaceId: checkout.id,
      kind,
      sessionId: null,
      treeBefore: now.workTree,
    };
    // On record before any file is touched, so that an interruption loses nothing.
    const { store } = await save(repo, { ...draft, treeAfter: now.workTree });
    await events.commit(store);
    await writeFiles(repo, changes);

    const treeAfter = (await takeSnapshot(repo)).workTree;
    const diff = sizeOf(await diffTrees(repo, now.workTree, treeAfter));
    await pin(repo, { ...draft, treeAfter });
    await context.commit(async (tx, record) => {
      await tx.update(checkpoints).set({ treeAfter, diff }).where(eq(checkpoints.id, draft.id));
      record(about(checkout, { checkpointId: draft.id, files: diff.files }));
    });
    return { checkpointId: draft.id };
  };

  const between = (repo: Repo, from: string, to: string): Promise<TreeChange[]> =>
    diffTrees(repo, from, to, { renames: false });

  const handlers: Checkpoints['handlers'] = {
    async 'checkpoints.list'({ id, limit, cursor }, { actor }) {
      await workspaces.find(actor, id);
      return toPage(
        await newest(id, limit + 1, cursor),
        limit,
        (row) => row.position,
        (row) => ({ ...row, createdAt: row.createdAt.toISOString() }),
      );
    },

    'checkpoints.rollBack': ({ id, checkpointId }, context) =>
      workspaces.change(context.actor, id, async (checkout) => {
        const { treeAfter } = await find(id, checkpointId);
        return rewrite(checkout, context, 'rollback', (now) =>
          between(checkout.repo, now.workTree, treeAfter),
        );
      }),

    'checkpoints.undo': ({ id, checkpointId }, context) =>
      workspaces.change(context.actor, id, async (checkout) => {
        const { treeBefore, treeAfter } = await find(id, checkpointId);
        const touched = new Set(pathsOf(await between(checkout.repo, treeBefore, treeAfter)));
        return rewrite(checkout, context, 'rollback', async (now) =>
          (await between(checkout.repo, now.workTree, treeBefore)).filter(({ path }) => touched.has(path)),
        );
      }),
  };

  return {
    handlers,
    find,
    rewrite,
    afterTurn,
    beforeAgentStarts: async ({ id }, sessionId) =>
      void (await take(id, 'start', sessionId).catch(logFailure)),
  };
}
