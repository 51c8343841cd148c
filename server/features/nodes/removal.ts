// Removes a node that has gone for good. Its rows are ended and kept, and nothing on its disk is touched.
import { and, eq, inArray, isNull, ne, notInArray, sql } from 'drizzle-orm';
import { LOCKS } from '@/db/connection';
import { nodes, projectCopies, projects, services, sessions, tasks, workspaces } from '@/db/schema';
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

export async function removeNode(w: Writer, name: string, force: boolean): Promise<void> {
  const { tx } = w;
  await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.nodes})`);
  const node = findNode(await readNodes(tx), name);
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
  const places = tx.select({ id: workspaces.id }).from(workspaces).where(eq(workspaces.nodeId, node.id));
  await tx
    .update(services)
    .set({ active: false, status: 'stopped', pid: null, endpoint: null })
    .where(and(services.active, inArray(services.workspaceId, places)));
  const ofOthers = tx.select({ id: projects.id }).from(projects).where(ne(projects.nodeId, node.id));
  await tx
    .update(workspaces)
    .set({ status: 'archived', archivedAt: now, problem: { message: problem.message } })
    .where(
      and(
        eq(workspaces.nodeId, node.id),
        isNull(workspaces.archivedAt),
        inArray(workspaces.projectId, ofOthers),
      ),
    );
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
