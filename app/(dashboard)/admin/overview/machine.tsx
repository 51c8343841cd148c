// The machine's processors, memory and disk, and the number of sessions: now, and over a day or a week.
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useMachine } from '@/app/client/machines';
import { useRead } from '@/app/client/queries';
import { Choice } from '@/app/ui/fields';
import { Section } from '@/app/ui/page-frame';
import { ErrorNote } from '@/app/ui/states';
import type { Overview, Reading } from '@/lib/contracts/admin';
import { count, formatBytes } from '@/lib/format';
import { TrendLine } from './trend-line';

const SPANS = [
  { value: 'day', label: '24 hours' },
  { value: 'week', label: '7 days' },
] as const;

interface Measure {
  label: string;
  field: keyof Reading;
  format: (value: number) => string;
  detail: string;
  /** Of the scale. Without one, the highest value is. */
  top?: number;
}

function measuresOf({ load, cores, memoryBytes, diskBytes, services, runningTasks }: Overview): Measure[] {
  return [
    {
      ...{ label: 'CPU', field: 'cpuPercent', format: (value) => `${Math.round(value)}%`, top: 100 },
      detail: `Load ${load.toFixed(1)} on ${count(cores, 'core')}`,
    },
    {
      ...{ label: 'Memory in use', field: 'memoryUsedBytes', format: formatBytes, top: memoryBytes },
      detail: `of ${formatBytes(memoryBytes)}`,
    },
    {
      ...{ label: 'Free disk', field: 'diskFreeBytes', format: formatBytes, top: diskBytes },
      detail: `of ${formatBytes(diskBytes)}`,
    },
    {
      ...{ label: 'Running sessions', field: 'sessions', format: (value) => `${Number(value.toFixed(1))}` },
      detail: `${count(runningTasks, 'task')}, ${count(services, 'service')}`,
    },
  ];
}

export function Machine({ now, node }: { now: Overview; node?: string }): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const machine = useMachine(node);
  const span = query.get('span') === 'week' ? 'week' : 'day';
  const { data: trend, error, refetch } = useRead('admin.trend', { span, node }, { refetchInterval: 60_000 });

  function timeOf(index: number): string {
    const time = new Date(Date.parse(trend?.from ?? '') + index * (trend?.stepSeconds ?? 0) * 1000);
    return span === 'day'
      ? time.toLocaleString([], { weekday: 'short', hour: 'numeric', minute: '2-digit' })
      : time.toLocaleString([], { day: 'numeric', month: 'short', hour: 'numeric' });
  }

  return (
    <Section
      title={machine ? `Machine ${machine.name}` : 'Machine'}
      actions={
        <Choice label="Trend" value={span} options={SPANS} onChange={(value) => setQuery({ span: value })} />
      }
    >
      <div className="grid grid-cols-2 gap-3 tabular-nums xl:grid-cols-4">
        {measuresOf(now).map(({ label, field, format, detail, top }) => {
          const values = trend?.points.map((point) => point?.[field] ?? null);
          const value = now[field];
          return (
            <div key={field} role="group" aria-label={label} className="card min-w-0 p-3.5">
              <h3 className="truncate text-xs text-muted">{label}</h3>
              <p className="text-xl font-semibold tracking-tight">{value === null ? '–' : format(value)}</p>
              <p className="truncate text-xs text-muted">{detail}</p>
              {values ? (
                <TrendLine
                  {...{ label, values, format, timeOf }}
                  top={top ?? Math.max(...values.map((one) => one ?? 0))}
                />
              ) : (
                <div className="mt-3 h-[5.375rem] rounded-md bg-hover" />
              )}
            </div>
          );
        })}
      </div>
      {error && !trend && <ErrorNote error={error} retry={refetch} />}
    </Section>
  );
}
