// Which node may take a queued task. Tasks that are alike in this form a group, which the queue can pass over as one.
import { and, eq, isNull, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type NodeRow, projectCopies, projects, type TaskRow, tasks } from '@/db/schema';

const DECLINED_MS = 60_000;

type Wants = Pick<TaskRow, 'projectId' | 'nodeId' | 'labels'>;

export interface Group extends Wants {
  ownerId: string;
  isRemoved: boolean;
  projectNodeId: string;
  /** The nodes with a copy of its project. */
  copies: string[];
}

export const groupOf = ({ projectId, nodeId, labels }: Wants): string =>
  [projectId, nodeId ?? '', ...labels].join(' ').trimEnd();
export const GROUP = sql<string>`rtrim(concat_ws(' ', ${tasks.projectId}, coalesce(${tasks.nodeId}, ''), array_to_string(${tasks.labels}, ' ')))`;

export function queuedGroups(db: Queryable): Promise<Group[]> {
  const { projectId, nodeId, labels } = tasks;
  const queued = db
    .selectDistinct({ projectId, nodeId, labels })
    .from(tasks)
    .where(eq(tasks.status, 'queued'))
    .as('queued');
  const copies = db
    .select({ id: projectCopies.nodeId })
    .from(projectCopies)
    .where(and(eq(projectCopies.projectId, projects.id), isNull(projectCopies.removedAt)));
  return db
    .select({
      ...{ projectId: queued.projectId, nodeId: queued.nodeId, labels: queued.labels },
      ownerId: projects.ownerId,
      isRemoved: sql<boolean>`${projects.removedAt} is not null`,
      projectNodeId: projects.nodeId,
      copies: sql<string[]>`array${copies}`,
    })
    .from(queued)
    .innerJoin(projects, eq(projects.id, queued.projectId));
}

type Taker = Pick<NodeRow, 'id' | 'name' | 'labels' | 'online' | 'draining' | 'slots'>;

const has = (group: Group, { id }: Taker): boolean => id === group.projectNodeId || group.copies.includes(id);
const suits = ({ labels }: Group, node: Taker): boolean =>
  labels.every((label) => node.labels.includes(label));

/** Work that has begun stays with its workspace, whatever has become of that node's labels. */
export function mayTake(group: Group, node: Taker, all: readonly Taker[]): boolean {
  if (!node.online || node.slots === 0) return false;
  if (group.nodeId) return group.nodeId === node.id;
  const hasBase = all.some(({ id, online }) => id === group.projectNodeId && online);
  return hasBase && !node.draining && has(group, node) && suits(group, node);
}

export const isOffline = ({ name }: Taker): string => `The machine ${name} is offline.`;

/** Undefined if a node will take it once a slot is free. */
export function whyUnplaced(group: Group, all: readonly Taker[]): string | undefined {
  if (all.some((node) => mayTake(group, node, all))) return undefined;
  const needed = all.find(({ id }) => id === (group.nodeId ?? group.projectNodeId));
  if (needed && !needed.online) return isOffline(needed);
  if (group.nodeId)
    return needed ? `The machine ${needed.name} has no slots.` : 'Its machine has been removed.';
  if (all.some((node) => has(group, node) && suits(group, node)))
    return 'Each machine that could run it is offline, is draining or has no slots.';
  return `No machine with this project has the label${group.labels.length > 1 ? 's' : ''} ${group.labels.join(', ')}.`;
}

/** The groups of which this node has handed back a task. It leaves them to the others for a while. */
export class Declined {
  private readonly groups = new Set<string>();

  add(group: string): void {
    this.groups.add(group);
    setTimeout(() => this.groups.delete(group), DECLINED_MS).unref();
  }

  has(group: string): boolean {
    return this.groups.has(group);
  }
}
