// Bars over time. The arrow keys, a pointer or a finger choose one, and its figures are read out above.
import { useState, type CSSProperties, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { UsageGroup } from '@/lib/contracts/usage';
import { count } from '@/lib/format';
import { caveat, type Measure, shown } from './measures';
import { topOfScale } from './periods';

/** A pattern, so that it does not rest on colour. */
const HATCHED: CSSProperties = {
  background: 'repeating-linear-gradient(135deg, var(--muted) 0 1px, transparent 1px 4px)',
};

function Bar({ period, measure, top }: { period: UsageGroup; measure: Measure; top: number }): ReactNode {
  const value = measure.value(period) ?? 0;
  const isPartial = measure.unknown(period) > 0;
  return (
    <>
      {isPartial && <div style={HATCHED} className="h-2.5 w-full max-w-10 shrink-0 rounded-t-xs" />}
      {value > 0 && (
        <div
          style={{ height: `${(value / top) * 100}%` }}
          className={classes('min-h-0.5 w-full max-w-10 shrink-0 bg-accent', !isPartial && 'rounded-t-xs')}
        />
      )}
    </>
  );
}

export function Chart({
  periods,
  measure,
  title,
}: {
  periods: UsageGroup[];
  measure: Measure;
  title: string;
}): ReactNode {
  const [chosen, setChosen] = useState<number>();
  const last = periods.length - 1;
  const at = Math.min(
    chosen ??
      Math.max(
        periods.findLastIndex(({ turns }) => turns > 0),
        0,
      ),
    last,
  );
  const period = periods[at];
  const most = Math.max(...periods.map((one) => measure.value(one) ?? 0));
  const top = topOfScale(most);
  if (!period) return null;

  const choose = (index: number): void => setChosen(Math.min(Math.max(index, 0), last));
  function point({ currentTarget, clientX }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    choose(Math.floor(((clientX - left) / width) * periods.length));
  }
  function press(event: KeyboardEvent): void {
    const steps: Record<string, number> = {
      ArrowLeft: -1,
      ArrowDown: -1,
      ArrowRight: 1,
      ArrowUp: 1,
      Home: -at,
      End: last,
    };
    const step = steps[event.key];
    if (step === undefined) return;
    event.preventDefault();
    choose(at + step);
  }
  const figures = [shown(measure, period), caveat(measure, period) ?? count(period.turns, 'turn')].join(
    ' · ',
  );
  const ticks = [...new Set([0, Math.floor(last / 2), last])];

  return (
    <div className="card grid grid-cols-[auto_minmax(0,1fr)] gap-x-2 p-4 text-xs text-muted tabular-nums">
      <p aria-hidden className="col-span-full mb-5 truncate">
        <span className="mr-2 font-medium text-ink">{period.label}</span>
        {figures}
      </p>
      <div aria-hidden className="-my-2 flex flex-col justify-between text-right">
        {most > 0 && [top, top / 2, 0].map((value) => <span key={value}>{measure.format(value)}</span>)}
      </div>
      <div
        role="slider"
        tabIndex={0}
        aria-label={title}
        aria-valuemin={0}
        aria-valuemax={last}
        aria-valuenow={at}
        aria-valuetext={`${period.label}: ${figures}`}
        onKeyDown={press}
        onPointerDown={point}
        onPointerMove={point}
        className="relative flex h-36 touch-pan-y border-y border-b-line-strong outline-offset-4 before:absolute before:inset-x-0 before:top-1/2 before:border-t before:border-line md:h-44"
      >
        {periods.map((one, index) => (
          <div
            key={one.key}
            className={classes('relative flex min-w-0 flex-1 justify-center', index === at && 'bg-hover')}
          >
            <div className="flex w-3/4 flex-col items-center justify-end">
              <Bar period={one} measure={measure} top={top} />
            </div>
          </div>
        ))}
      </div>
      <div aria-hidden className="col-start-2 mt-1.5 flex justify-between">
        {ticks.map((index) => (
          <span key={index} className="only:mx-auto">
            {periods[index]?.label}
          </span>
        ))}
      </div>
      {periods.some((one) => measure.unknown(one) > 0) && (
        <p className="col-span-full mt-3 flex items-center gap-2">
          <span style={HATCHED} className="h-2.5 w-4 shrink-0" />
          Has turns of unknown {measure.label.toLowerCase()}, which the bar leaves out
        </p>
      )}
    </div>
  );
}
