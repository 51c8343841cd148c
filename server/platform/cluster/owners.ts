// Which node has a thing.
import { type SQL, sql } from 'drizzle-orm';
import type { Database } from '@/db/connection';
import { podOfTerminal } from '@/lib/contracts/pods';
import { isServiceTerminal } from '../host-client';

/** Only a pod ever moves, so any other answer holds. This many are kept. */
const KEPT = 20_000;

const own = (table: string) => (id: string) =>
  sql`select node_id from ${sql.identifier(table)} where id = ${id}`;
const ofProject =
  (table: string, column = 'id') =>
  (id: string) =>
    sql`select node_id from projects where id in (select project_id from ${sql.identifier(table)} where ${sql.identifier(column)} = ${id})`;

const QUERIES = {
  project: own('projects'),
  workspace: own('workspaces'),
  /** Of variables: a project or a workspace. */
  scope: (id) => sql`${own('projects')(id)} union all ${own('workspaces')(id)}`,
  /** Or a service's terminal, or the feed of a workspace's services, whose id ends in the workspace's. */
  session: (id) =>
    isServiceTerminal(id)
      ? sql`select node_id from workspaces where id = coalesce((select workspace_id from services where id = ${id}), ${id.slice(id.indexOf('-') + 1)})`
      : own('sessions')(id),
  approval: (id) =>
    sql`select node_id from sessions where id in (select session_id from messages where id = ${id})`,
  // These are with their project, wherever a task may run.
  task: ofProject('tasks'),
  race: ofProject('tasks', 'race_id'),
  plan: ofProject('plans'),
  schedule: ofProject('schedules'),
  /** Once its own node is removed, the oldest: nothing of a pod is on a node's disk. */
  pod: (id) =>
    sql`select n.id as node_id from pods p, nodes n where p.id = lower(${id}) and n.removed_at is null
      order by n.id = p.node_id desc, n.position limit 1`,
  /** A draft has no folder yet, and can still change its project. */
  standing: (id) =>
    sql`select node_id from projects where id in (select project_id from standing_agents where id = ${id} and status <> 'draft')`,
} satisfies Record<string, (id: string) => SQL>;

export type Holder = keyof typeof QUERIES;

export class Owners {
  private readonly known = new Map<string, string>();

  constructor(private readonly db: Database) {}

  async find(holder: Holder, id: string): Promise<string | undefined> {
    const pod = holder === 'session' && podOfTerminal(id);
    if (pod) return this.find('pod', pod);
    const key = `${holder} ${id}`;
    const known = this.known.get(key);
    if (known) return known;
    const [row] = await this.db.execute<{ node_id: string }>(QUERIES[holder](id));
    if (this.known.size >= KEPT) this.known.clear();
    if (row && holder !== 'pod') this.known.set(key, row.node_id);
    return row?.node_id;
  }
}
