// One measure over time. A pointer, a finger or the arrow keys choose a moment, whose value is read out below.
import { useState, type ReactNode } from 'react';

const HEIGHT = 100;

interface TrendLineProps {
  label: string;
  /** Null where nothing was measured. */
  values: (number | null)[];
  top: number;
  format: (value: number) => string;
  timeOf: (index: number) => string;
}

/** Each value is a level step, so that one between two gaps still shows. */
function outline(values: (number | null)[], top: number): { line: string; area: string } {
  let [line, area] = ['', ''];
  for (const [index, value] of values.entries()) {
    if (value === null) continue;
    const y = HEIGHT * (1 - Math.min(value / top, 1));
    line += `${(values[index - 1] ?? null) === null ? 'M' : 'L'}${index} ${y}h1`;
    area += `M${index} ${HEIGHT}V${y}h1V${HEIGHT}z`;
  }
  return { line, area };
}

export function TrendLine({ label, values, top, format, timeOf }: TrendLineProps): ReactNode {
  const [chosen, setChosen] = useState<number>();
  const last = values.length - 1;
  const at = Math.min(chosen ?? last, last);
  const value = values[at] ?? null;
  const readout = `${timeOf(at)}: ${value === null ? 'no data' : format(value)}`;
  const { line, area } = outline(values, top || 1);

  return (
    <div className="mt-3">
      <div className="relative h-16 rounded-xs border-b border-line-strong outline-offset-2 outline-accent has-focus-visible:outline-2">
        <svg
          aria-hidden
          viewBox={`0 0 ${values.length} ${HEIGHT}`}
          preserveAspectRatio="none"
          className="size-full overflow-visible"
        >
          {chosen !== undefined && <rect x={at} width={1} height={HEIGHT} className="fill-line-strong" />}
          <path d={area} className="fill-accent/12" />
          <path
            d={line}
            vectorEffect="non-scaling-stroke"
            className="fill-none stroke-accent-ink stroke-[1.5]"
          />
        </svg>
        <input
          type="range"
          aria-label={`${label} over time`}
          aria-valuetext={readout}
          max={last}
          value={at}
          onChange={(event) => setChosen(event.target.valueAsNumber)}
          onPointerMove={({ currentTarget, clientX }) => {
            const { left, width } = currentTarget.getBoundingClientRect();
            setChosen(Math.max(0, Math.floor(((clientX - left) / width) * values.length)));
          }}
          onPointerLeave={({ pointerType }) => pointerType === 'mouse' && setChosen(undefined)}
          onBlur={() => setChosen(undefined)}
          className="absolute inset-0 size-full cursor-crosshair touch-pan-y opacity-0"
        />
      </div>
      <p aria-hidden className="mt-1.5 flex justify-between gap-2 text-xs whitespace-nowrap text-muted">
        {chosen === undefined ? (
          <>
            <span>{timeOf(0)}</span>
            <span>now</span>
          </>
        ) : (
          <span className="truncate text-ink">{readout}</span>
        )}
      </p>
    </div>
  );
}
