// What an import would do, or the line that keeps it from being done.
import type { ReactNode } from 'react';
import { hintOf } from '@/app/client/api';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Note } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import type { OutputOf } from '@/lib/contracts';
import { count, someOf } from '@/lib/format';

type DryRun = OutputOf<'plans.import'>;

const LISTED = 100;
const CHANGES: Record<DryRun['tasks'][number]['change'], [label: string, ink: string]> = {
  add: ['New', 'text-good'],
  update: ['Changed', 'text-accent-ink'],
  same: ['Same', 'text-muted'],
  keep: ['Begun, so kept', 'text-attention'],
};

export function Preview({
  result: { name, planId, tasks, dropped, warnings },
}: {
  result: DryRun;
}): ReactNode {
  return (
    <section aria-label="Preview" className="overflow-hidden rounded-lg border">
      <p className="border-b bg-sunken px-3 py-1.5 text-xs wrap-anywhere text-muted">
        {planId ? 'Updates the plan' : 'Makes the plan'} <span className="font-medium text-ink">{name}</span>,
        with {count(tasks.length, 'task')}.{' '}
        {dropped.length > 0 && <span className="text-attention">Drops {someOf(dropped)}.</span>}
      </p>
      {warnings.length > 0 && (
        <ul
          tabIndex={0}
          aria-label="Warnings"
          className="max-h-24 overflow-y-auto border-b px-3 py-1.5 text-xs wrap-anywhere text-attention"
        >
          {warnings.map((warning) => (
            <li key={warning}>{warning}</li>
          ))}
        </ul>
      )}
      <ul tabIndex={0} className="max-h-44 overflow-y-auto py-1">
        {tasks.slice(0, LISTED).map(({ title, line, dependsOn, paths, done, cancelled, change }) => {
          const notes = [
            dependsOn.length > 0 && `after ${someOf(dependsOn)}`,
            paths.length > 0 && `owns ${someOf(paths)}`,
          ];
          return (
            <li key={line} className="flex items-baseline gap-2.5 px-3 py-0.5">
              <span
                title={`Line ${line}`}
                className="w-6 shrink-0 text-right text-xs text-muted tabular-nums"
              >
                {line}
              </span>
              <span className="min-w-0 flex-1 wrap-anywhere">
                {title} <span className="text-xs text-muted">{notes.filter(Boolean).join('; ')}</span>
              </span>
              <span
                className={classes('shrink-0 text-xs', done || cancelled ? 'text-muted' : CHANGES[change][1])}
              >
                {(done || cancelled) && change !== 'keep'
                  ? done
                    ? 'Done'
                    : 'Cancelled'
                  : CHANGES[change][0]}
              </span>
            </li>
          );
        })}
        {tasks.length > LISTED && (
          <li className="px-3 py-1 text-xs text-muted">
            and {(tasks.length - LISTED).toLocaleString('en')} more
          </li>
        )}
      </ul>
    </section>
  );
}

/** `goTo` is for a text that is on the page. */
export function Refusal({ error, goTo }: { error: Error; goTo?: (line: number) => void }): ReactNode {
  const line = Number(/, line (\d+):/.exec(error.message)?.[1]);
  return (
    <Note
      tone="error"
      actions={goTo && line > 0 && <Button onClick={() => goTo(line)}>Go to line {line}</Button>}
    >
      {error.message}{' '}
      <span className="text-muted">
        <WithCode text={hintOf(error) ?? ''} />
      </span>
    </Note>
  );
}
