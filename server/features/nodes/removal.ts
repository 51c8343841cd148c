// Removes a node that has gone for good. Its rows are ended and kept, and nothing on its disk is touched.
import { and, eq, inArray, isNull, ne, notInArray, sql } from 'drizzle-orm';
import { LOCKS, type Transaction } from '@/db/connection';
import {
  type NodeRow,
  nodes,
  portBlocks,
  projectCopies,
  projects,
  services,
  sessions,
  tasks,
  workspaces,
} from '@/db/schema';
import type { Problem } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { SYSTEM } from '../../platform/access';
import { aboutNode, findNode, readNodes } from '../../platform/cluster';
import { about } from '../sessions';
import { changed, ENDED, fail, save, type Writer } from '../tasks';

const some = (count: number, what: string): string | false =>
  count > 0 && `${count} ${what}${count > 1 ? 's' : ''}`;

/** Work that is landing has left its node already. */
export const IS_OPEN = notInArray(tasks.status, [...ENDED, 'landing']);
/** The oldest node's key is the shared one, so one with the same key takes its place. */
async function keepSharedKey(
  tx: Transaction,
  all: NodeRow[],
  oldest: NodeRow,
  force: boolean,
): Promise<void> {
  const heir = all.find((node) => node !== oldest && node.publicKey === oldest.publicKey);
  if (heir) await tx.update(nodes).set({ position: oldest.position }).where(eq(nodes.id, heir.id));
  else if (!force)
    throw new DroverError(
      'would_lose_work',
      `Only ${oldest.name} has the shared key. Without it, stored secrets are lost and everyone logs in again.`,
      'Give its key to another node with `drover node join` first, or pass force=true.',
    );
}

/** Their tasks start afresh elsewhere, should a person follow one up. */
async function letGoOfWorkspaces(tx: Transaction, nodeId: string, problem: Problem): Promise<void> {
  const its = eq(workspaces.nodeId, nodeId);
  const places = tx.select({ id: workspaces.id }).from(workspaces).where(its);
  const ofOthers = tx.select({ id: projects.id }).from(projects).where(ne(projects.nodeId, nodeId));
  await tx
    .update(services)
    .set({ active: false, status: 'stopped', pid: null, endpoint: null })
    .where(and(services.active, inArray(services.workspaceId, places)));
  await tx.delete(portBlocks).where(inArray(portBlocks.workspaceId, places));
  await tx
    .update(workspaces)
    .set({ status: 'archived', archivedAt: new Date(), problem })
    .where(and(its, isNull(workspaces.archivedAt), inArray(workspaces.projectId, ofOthers)));
  await tx
    .update(tasks)
    .set({ toArchive: sql`array(select unnest(${tasks.toArchive}) except ${places})` })
    .where(sql`${tasks.toArchive} <> '{}'`);
  await tx
    .update(tasks)
    .set({ nodeId: null, workspaceId: null, sessionId: null, branch: null, stage: 'preparing' })
    .where(and(eq(tasks.nodeId, nodeId), inArray(tasks.status, ENDED), inArray(tasks.projectId, ofOthers)));
}

export async function removeNode(w: Writer, name: string, force: boolean): Promise<void> {
  const { tx } = w;
  await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.nodes})`);
  const all = await readNodes(tx);
  const node = findNode(all, name);
  if (node.online)
    throw new DroverError(
      'conflict',
      `${node.name} is online.`,
      'Drain it, wait for its work to end, and run `drover stop --all` there.',
    );

  const itsProjects = and(eq(projects.nodeId, node.id), isNull(projects.removedAt));
  const itsSessions = and(eq(sessions.nodeId, node.id), eq(sessions.status, 'running'));
  const itsTasks = and(eq(tasks.nodeId, node.id), IS_OPEN);
  const [held, open] = await Promise.all([
    tx.$count(projects, itsProjects),
    tx.select().from(tasks).where(itsTasks),
  ]);
  const lost = [some(held, 'project'), some(open.length, 'unfinished task')].filter((part) => part !== false);
  if (lost.length > 0 && !force)
    throw new DroverError(
      'would_lose_work',
      `${node.name} has ${someOf(lost)}. Its projects would be removed from Drover, and its tasks would fail.`,
      'Start it again, or pass force=true. Its files stay on its disk.',
    );

  if (node === all[0]) await keepSharedKey(tx, all, node, force);

  const now = new Date();
  const problem = {
    kind: 'workspace',
    message: `Its machine, ${node.name}, was removed.`,
    hint: 'Retry it.',
  } as const;
  for (const task of open) w.tell(changed(task, await save(w, task, fail(task, problem, true))));
  const ended = {
    status: 'lost',
    activity: 'idle',
    activityMessage: null,
    pending: null,
    pid: null,
    endedAt: now,
  } as const;
  for (const row of await tx.update(sessions).set(ended).where(itsSessions).returning())
    w.tell({ type: 'session.lost', actor: SYSTEM, ...about(row) });
  await letGoOfWorkspaces(tx, node.id, problem);
  await tx.update(projectCopies).set({ removedAt: now }).where(eq(projectCopies.nodeId, node.id));
  for (const { id, ownerId, name, path } of await tx
    .update(projects)
    .set({ removedAt: now })
    .where(itsProjects)
    .returning())
    w.tell({ type: 'project.removed', actor: SYSTEM, ownerId, projectId: id, data: { name, path } });
  await tx.update(nodes).set({ removedAt: now, leads: false }).where(eq(nodes.id, node.id));
  w.record(aboutNode(node));
}
