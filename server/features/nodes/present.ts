// Shapes nodes for the API, with what each has and what is wrong with it.
import { count, eq, isNull, type SQL } from 'drizzle-orm';
import { type NodeRow, projects, sessions, tasks } from '@/db/schema';
import type { Node } from '@/lib/contracts/nodes';
import type { Problem } from '@/lib/contracts/workspaces';
import type { Platform } from '../../platform';
import { LACKS_KEY, readLoad, readNodes } from '../../platform/cluster';
import { VERSION } from '../../platform/config';
import { queueConcurrency } from '../tasks';
import { IS_OPEN } from './removal';

/** The page waits for it. */
const PING_MS = 2000;

async function problemsOf({ cluster }: Platform, node: NodeRow): Promise<Required<Problem>[]> {
  const silence = node.online && node.id !== cluster.id ? await cluster.ping(node, PING_MS) : undefined;
  return [
    silence && { message: silence.message, hint: silence.hint ?? '' },
    !cluster.hasKey(node) && { ...LACKS_KEY, message: `It ${LACKS_KEY.message}` },
    node.version !== VERSION && {
      message: `It runs Drover ${node.version}, and ${cluster.self.name} runs ${VERSION}.`,
      hint: 'Upgrade the older one. Its sessions go on meanwhile.',
    },
  ].flatMap((problem) => problem || []);
}

export async function presentNodes(platform: Platform, detailed: boolean): Promise<Node[]> {
  const { db, cluster, config } = platform;
  const rows = await readNodes(db);
  const plain = (row: NodeRow): Node => {
    const isThis = row.id === cluster.id;
    return { ...row, isThis, seenAt: (isThis ? new Date() : row.seenAt).toISOString(), details: null };
  };
  if (!detailed) return rows.map(plain);

  async function countsOf(
    table: typeof projects | typeof sessions | typeof tasks,
    where: SQL,
  ): Promise<Map<unknown, number>> {
    const found = await db
      .select({ id: table.nodeId, count: count() })
      .from(table)
      .where(where)
      .groupBy(table.nodeId);
    return new Map(found.map((one) => [one.id, one.count]));
  }
  const [ofProjects, ofSessions, ofTasks, ofOpenTasks, concurrency, ownLoad] = await Promise.all([
    countsOf(projects, isNull(projects.removedAt)),
    countsOf(sessions, eq(sessions.status, 'running')),
    countsOf(tasks, eq(tasks.status, 'running')),
    countsOf(tasks, IS_OPEN),
    queueConcurrency(db),
    readLoad(config.paths.dir),
  ]);
  return Promise.all(
    rows.map(async (row) => ({
      ...plain(row),
      details: {
        ...{ ...row, hasKey: cluster.hasKey(row), slots: row.slots ?? concurrency, ownSlots: row.slots },
        load: row.id === cluster.id ? ownLoad : row.load,
        projects: ofProjects.get(row.id) ?? 0,
        sessions: ofSessions.get(row.id) ?? 0,
        tasks: ofTasks.get(row.id) ?? 0,
        openTasks: ofOpenTasks.get(row.id) ?? 0,
        embedded: !config.databaseUrl,
        problems: await problemsOf(platform, row),
      },
    })),
  );
}
