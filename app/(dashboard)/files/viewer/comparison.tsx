// What overwriting the file on disk would change.
import { structuredPatch } from 'diff';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { Dialog } from '@/app/ui/dialog';

const MAX_CHANGED_LINES = 2000;
const TINTS: Record<string, string> = { '-': 'bg-danger/12', '+': 'bg-good/12' };

export function Comparison({ theirs, mine }: { theirs: string; mine: string }): ReactNode {
  const patch = structuredPatch('', '', theirs, mine, '', '', {
    context: 2,
    maxEditLength: MAX_CHANGED_LINES,
  });
  return (
    <Dialog title="What overwriting would change" wide>
      <p className="mb-3 text-muted">
        {patch
          ? 'Lines with - are only on disk, and would be lost. Lines with + are only in your text.'
          : 'The two differ in too many lines to show.'}
      </p>
      <div
        tabIndex={0}
        className="max-h-[55dvh] overflow-y-auto rounded-lg border font-mono text-xs leading-5 empty:hidden"
      >
        {patch?.hunks.map(({ oldStart, lines }) => (
          <div key={oldStart}>
            <p className="bg-sunken px-2 text-muted">Line {oldStart}</p>
            {lines.map((line, index) => (
              <p
                key={index}
                className={classes('px-2 wrap-anywhere whitespace-pre-wrap', TINTS[line.charAt(0)])}
              >
                {line.charAt(0)} {line.slice(1)}
              </p>
            ))}
          </div>
        ))}
      </div>
    </Dialog>
  );
}
