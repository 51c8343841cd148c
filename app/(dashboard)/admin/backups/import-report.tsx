// What an import adds or would add, its conflicts, and what is left to do.
import type { ReactNode } from 'react';
import { Note } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import type { ImportReport } from '@/lib/contracts/backups';
import { count } from '@/lib/format';

const NOUNS = ['team', 'user', 'project', 'workspace', 'session', 'task'];

function added(rows: ImportReport['rows']): string {
  const named = NOUNS.filter((noun) => rows[`${noun}s`]).map((noun) => count(rows[`${noun}s`] ?? 0, noun));
  const rest = Object.entries(rows)
    .filter(([table]) => !NOUNS.includes(table.slice(0, -1)))
    .reduce((sum, [, amount]) => sum + amount, 0);
  const parts = rest > 0 ? [...named, count(rest, named.length > 0 ? 'other record' : 'record')] : named;
  return new Intl.ListFormat('en-GB').format(parts) || 'nothing new';
}

function Lines({ label, lines }: { label: string; lines: string[] }): ReactNode {
  return (
    <ul aria-label={label} className="grid list-disc grid-cols-1 gap-1.5 pl-5 wrap-anywhere">
      {lines.map((line, index) => (
        <li key={index}>
          <WithCode text={line} />
        </li>
      ))}
    </ul>
  );
}

export function Report({
  report: { imported, conflicts, rows, notes },
}: {
  report: ImportReport;
}): ReactNode {
  if (conflicts.length > 0)
    return (
      <>
        <Note tone="error">{count(conflicts.length, 'conflict')} to settle first.</Note>
        <Lines label="Conflicts" lines={conflicts.map(({ message }) => message)} />
      </>
    );
  return (
    <>
      <Note>{`${imported ? 'Added' : 'No conflicts. This adds'} ${added(rows)}.`}</Note>
      {notes.length > 0 && <Lines label="Notes" lines={notes} />}
    </>
  );
}
