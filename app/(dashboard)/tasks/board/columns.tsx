// The board's columns: five lanes on a desktop, and one column at a time on a phone.
import { useState, type ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { PHONE_QUERY, useMediaQuery } from '@/app/client/device';
import { Button } from '@/app/ui/button';
import { Nothing } from '@/app/ui/states';
import type { TaskStatus } from '@/lib/contracts/tasks';
import { LIMITS } from '@/lib/limits';
import { ALL_STATUSES, STATUSES, StatusIcon } from '../status';
import { Card } from './card';
import type { Board } from './use-board';

/** Eight columns do not fit a laptop, and ones that came and went would move the rest under the pointer. */
const LANES: TaskStatus[][] = [
  ['queued', 'blocked'],
  ['running', 'landing'],
  ['review'],
  ['failed', 'cancelled'],
  ['done'],
];
const BY_URGENCY: TaskStatus[] = [
  'review',
  'failed',
  'running',
  'landing',
  'queued',
  'blocked',
  'done',
  'cancelled',
];

interface ColumnsProps {
  columns: Board;
  /** False while the columns are those of an earlier visit. */
  isFresh: boolean;
  namesProject: boolean;
  shown: (status: TaskStatus) => number;
  showMore: (status: TaskStatus) => void;
}

function Column({
  status,
  columns,
  namesProject,
  shown,
  showMore,
}: ColumnsProps & { status: TaskStatus }): ReactNode {
  const { label } = STATUSES[status];
  const { total } = columns[status];
  const items = columns[status].items.slice(0, shown(status));
  const left = (total - items.length).toLocaleString('en');
  return (
    <section aria-label={label} className="flex min-h-0 min-w-0 flex-col">
      <h2 className="flex h-9 shrink-0 items-center gap-2 px-3 font-medium max-md:sr-only">
        <StatusIcon status={status} />
        {label} <span className="font-normal text-muted tabular-nums">{total.toLocaleString('en')}</span>
      </h2>
      <div className="relative grid min-h-0 grid-cols-1 gap-1.5 empty:hidden md:overflow-y-auto md:px-1.5 md:pb-1.5">
        {items.length > 0 && (
          <ul className="grid grid-cols-1 gap-2 md:gap-1.5">
            {items.map((task) => (
              <Card key={task.id} task={task} namesProject={namesProject} />
            ))}
          </ul>
        )}
        {total > items.length &&
          (items.length < LIMITS.pageItems ? (
            <Button variant="ghost" busy={items.length < shown(status)} onClick={() => showMore(status)}>
              Show more ({left})
            </Button>
          ) : (
            <p className="p-2 text-center text-xs text-muted">Search or filter to find the other {left}.</p>
          ))}
      </div>
    </section>
  );
}

function OneColumn(props: ColumnsProps): ReactNode {
  const { columns } = props;
  const [query, setQuery] = useAddressQuery();
  // It does not change while it is being read, but follows its last task out.
  const [first, setFirst] = useState<TaskStatus>();
  const urgent = BY_URGENCY.find((status) => columns[status].total > 0) ?? 'queued';
  if (props.isFresh && first !== urgent && (!first || columns[first].total === 0)) setFirst(urgent);
  const current = ALL_STATUSES.find((status) => status === query.get('status')) ?? first ?? urgent;
  return (
    <div className="grid grid-cols-1 gap-3 px-4 pb-6">
      <div
        role="group"
        aria-label="Columns"
        className="grid grid-cols-4 gap-0.5 rounded-lg border bg-sunken p-0.5"
      >
        {ALL_STATUSES.map((status) => (
          <button
            key={status}
            type="button"
            aria-pressed={status === current}
            onClick={() => setQuery({ status })}
            className="flex h-control flex-col-reverse items-center justify-center rounded-md text-xs text-muted aria-pressed:bg-raised aria-pressed:text-ink aria-pressed:ring aria-pressed:ring-line-strong"
          >
            {STATUSES[status].label}{' '}
            <span className="flex items-center gap-1 text-sm font-medium tabular-nums">
              <StatusIcon status={status} />
              {columns[status].total.toLocaleString('en')}
            </span>
          </button>
        ))}
      </div>
      {columns[current].total > 0 ? (
        <Column status={current} {...props} />
      ) : (
        <Nothing>No task is here.</Nothing>
      )}
    </div>
  );
}

export function Columns(props: ColumnsProps): ReactNode {
  if (useMediaQuery(PHONE_QUERY)) return <OneColumn {...props} />;
  return (
    <div className="flex min-h-0 flex-1 gap-2 overflow-x-auto px-6 pb-4">
      {LANES.map((lane) => (
        <div
          key={lane[0]}
          className="grid min-w-48 flex-1 auto-rows-[minmax(0,max-content)] grid-cols-1 content-start rounded-xl bg-canvas"
        >
          {lane
            .filter((status, index) => index === 0 || props.columns[status].total > 0)
            .map((status) => (
              <Column key={status} status={status} {...props} />
            ))}
        </div>
      ))}
    </div>
  );
}
