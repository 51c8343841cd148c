// Groups as a table, with a bar for each one's share.
import { useState, type ReactNode } from 'react';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import type { UsageGroup } from '@/lib/contracts/usage';
import { caveat, COST, type Measure, shown, TOKENS } from './measures';

const FIRST_ROWS = 8;
const MORE_ROWS = 100;

interface GroupTableProps {
  heading: string;
  groups: UsageGroup[];
  measure: Measure;
  name?: (group: UsageGroup) => ReactNode;
}

export function GroupTable({
  heading,
  groups,
  measure,
  name = ({ label }) => label,
}: GroupTableProps): ReactNode {
  const [rows, setRows] = useState(FIRST_ROWS);
  const most = Math.max(...groups.map((group) => measure.value(group) ?? 0)) || 1;
  return (
    <div className="card grid grid-cols-1">
      <table className="w-full table-fixed text-right tabular-nums [&_tr>*]:py-2 [&_tr>*]:pr-3">
        <thead className="text-xs text-muted">
          <tr className="*:font-normal">
            <th className="pl-3 text-left">{heading}</th>
            <th className="w-16 max-sm:hidden">Turns</th>
            <th className="w-21">Tokens</th>
            <th className="w-23">Cost</th>
          </tr>
        </thead>
        <tbody>
          {groups.slice(0, rows).map((group) => (
            <tr key={group.key ?? ''} className="border-t">
              <th scope="row" className="pl-3 text-left font-normal">
                <div title={group.label ?? undefined} className="line-clamp-2 wrap-anywhere normal-nums">
                  {name(group)}
                </div>
                <div className="mt-1 h-1 rounded-full bg-hover">
                  <div
                    style={{ width: `${((measure.value(group) ?? 0) / most) * 100}%` }}
                    className="h-full rounded-full bg-accent"
                  />
                </div>
              </th>
              <td className="text-muted max-sm:hidden">{group.turns.toLocaleString('en')}</td>
              {[TOKENS, COST].map((one) => (
                <td
                  key={one.label}
                  title={caveat(one, group)}
                  className={classes(
                    'whitespace-nowrap',
                    one === measure && one.value(group) !== null ? 'font-medium' : 'text-muted',
                  )}
                >
                  {shown(one, group)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {groups.length > rows && (
        <Button variant="ghost" onClick={() => setRows(rows + MORE_ROWS)} className="rounded-t-none border-t">
          Show {Math.min(groups.length - rows, MORE_ROWS)} more
        </Button>
      )}
    </div>
  );
}
