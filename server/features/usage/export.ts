// The rows of a CSV export.
import { and, asc, gt } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { projects, sessions, type TurnRow, turns } from '@/db/schema';
import type { UsageGroup, UsageTotals } from '@/lib/contracts/usage';
import type { Cell } from '../../platform/csv';
import { OF_SESSION, OF_TURN, type Selection } from './sums';

const BATCH_TURNS = 2000;

interface Row {
  turn: TurnRow;
  project: string;
  session: string;
  tags: string[];
  agent: string | null;
}

const FIGURES = {
  inputTokens: 'Input tokens',
  outputTokens: 'Output tokens',
  cacheReadTokens: 'Cache read tokens',
  cacheWriteTokens: 'Cache write tokens',
  costUsd: 'Cost (USD)',
};
type Figure = keyof typeof FIGURES;

/** An empty cell would pass for zero. */
const figuresOf = (row: Pick<UsageTotals, Figure>): Cell[] =>
  (Object.keys(FIGURES) as Figure[]).map((figure) => row[figure] ?? 'unknown');

export function groupRows(heading: string, groups: UsageGroup[], areDays: boolean): Cell[][] {
  return [
    [heading, 'Turns', ...Object.values(FIGURES), 'Turns of unknown cost', 'Turns of unknown tokens'],
    ...groups.map(({ label, turnsWithoutCost, turnsWithoutTokens, ...group }) => [
      areDays ? { plain: label ?? '' } : label,
      ...[group.turns, ...figuresOf(group), turnsWithoutCost, turnsWithoutTokens],
    ]),
  ];
}

/** In batches, so that a long export holds little memory. */
export async function* turnRows(
  db: Queryable,
  { where, range }: Selection,
  timeZone: string,
): AsyncIterable<Cell[][]> {
  const about = ['Project', 'Session', 'Tags', 'Agent', 'Model', 'Status', 'Seconds'];
  yield [[`Started (${timeZone})`, ...about, ...Object.values(FIGURES), 'Session id', 'Turn id']];
  for (let after: number | undefined = 0; after !== undefined;) {
    const rows = await batchAfter(db, where, after);
    yield rows.map(({ turn, project, session, tags, agent }) => [
      { plain: range.clock(turn.startedAt.getTime()) },
      ...[project, session, tags.join(', '), agent, turn.model, turn.status],
      turn.durationMs === null ? null : turn.durationMs / 1000,
      ...[...figuresOf(turn), turn.sessionId, turn.id],
    ]);
    after = rows[BATCH_TURNS - 1]?.turn.position ?? undefined;
  }
}

function batchAfter(db: Queryable, where: Selection['where'], position: number): Promise<Row[]> {
  return db
    .select({
      turn: turns,
      project: projects.name,
      session: sessions.name,
      tags: sessions.tags,
      agent: sessions.agent,
    })
    .from(turns)
    .innerJoin(sessions, OF_TURN)
    .innerJoin(projects, OF_SESSION)
    .where(and(where, gt(turns.position, position)))
    .orderBy(asc(turns.position))
    .limit(BATCH_TURNS);
}
