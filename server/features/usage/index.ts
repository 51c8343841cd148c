// What chats have used, summed.
import { DroverError } from '@/lib/errors';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { BOM, type Cell, csvLine, type Separator } from '../../platform/csv';
import { rangeOf } from './days';
import { groupRows, turnRows } from './export';
import { choicesFor, groupsOf, select, totalOf } from './sums';

const HEADINGS = { day: 'Day', project: 'Project', model: 'Model', session: 'Session', tag: 'Tag' };

async function* csv(
  batches: AsyncIterable<Cell[][]> | Cell[][][],
  separator: Separator,
): AsyncIterable<string> {
  yield BOM;
  for await (const rows of batches) yield rows.map((row) => csvLine(row, separator)).join('');
}

function requireAtMost(limit: number, amount: number, noun: string): void {
  if (amount <= limit) return;
  const hint = 'Choose a shorter range, or one project.';
  throw new DroverError('too_large', `An export can have ${count(limit, noun)} at most.`, hint);
}

export function createUsage({ db }: Platform): { handlers: AreaHandlers<'usage'> } {
  const { usageGroups, usageExportTurns } = LIMITS;
  return {
    handlers: {
      async 'usage.summary'({ groupBy, ...filter }, { actor }) {
        const selection = select(actor, filter, rangeOf(filter));
        const [groups, total] = await Promise.all([
          groupsOf(db, selection, groupBy, filter.tagKey),
          totalOf(db, selection),
        ]);
        const { from, to } = selection.range;
        const truncated = groups.length > usageGroups;
        return { items: groups.slice(0, usageGroups), nextCursor: null, total, from, to, truncated };
      },

      'usage.choices': (_, { actor }) => choicesFor(db, actor),

      async 'usage.export'({ groupBy, separator, ...filter }, { actor }) {
        const selection = select(actor, filter, rangeOf(filter));
        const fileName = `usage-by-${groupBy ?? 'turn'}-${selection.range.from}-to-${selection.range.to}.csv`;
        if (!groupBy) {
          requireAtMost(usageExportTurns, (await totalOf(db, selection)).turns, 'turn');
          return { fileName, body: csv(turnRows(db, selection, filter.timeZone), separator) };
        }
        const groups = await groupsOf(db, selection, groupBy, filter.tagKey);
        requireAtMost(usageGroups, groups.length, 'group');
        const heading = groupBy === 'tag' ? `Tag ${filter.tagKey}` : HEADINGS[groupBy];
        return { fileName, body: csv([groupRows(heading, groups, groupBy === 'day')], separator) };
      },
    },
  };
}
