// Tasks and what they depend on, from left to right.
import Link from 'next/link';
import { useMemo, useState, type ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { Nothing } from '@/app/ui/states';
import type { TaskCard } from '@/lib/contracts/tasks';
import { count } from '@/lib/format';
import { StatusIcon } from '../status';
import { type Layout, layOut, NODE_PX, type Point } from './layout';

/** More could not be read, and would be slow to draw. */
export const GRAPH_TASKS = 200;
const GRAPH_EDGES = 2000;

type GraphTask = Pick<TaskCard, 'id' | 'title' | 'status' | 'dependsOn'>;

function pathOf({ places }: Layout, { from, to, via }: Layout['edges'][number]): string {
  const [start, end] = [places.get(from), places.get(to)];
  if (!start || !end) return '';
  const curve = (a: Point, b: Point): string => {
    const middle = (a.x + NODE_PX.width + b.x) / 2;
    return `C${middle} ${a.y} ${middle} ${b.y} ${b.x} ${b.y}`;
  };
  const steps = [...via, end].map((point, index) => curve(via[index - 1] ?? start, point));
  return `M${start.x + NODE_PX.width} ${start.y}${steps.join(`h${NODE_PX.width}`)}m-5 -3.5l5 3.5l-5 3.5`;
}

function firstOf(tasks: GraphTask[]): GraphTask[] {
  let edges = 0;
  return tasks.slice(0, GRAPH_TASKS).filter(({ dependsOn }) => (edges += dependsOn.length) <= GRAPH_EDGES);
}

interface GraphProps {
  /** The first ones are drawn, if there are too many. */
  tasks: GraphTask[];
  total: number;
  className?: string;
}

export function DependencyGraph({ tasks, total, className }: GraphProps): ReactNode {
  // By title, so that a task keeps its place when its status changes.
  const drawn = useMemo(
    () => firstOf(tasks).sort((a, b) => a.title.localeCompare(b.title) || a.id.localeCompare(b.id)),
    [tasks],
  );
  const layout = useMemo(() => layOut(drawn), [drawn]);
  const [pointed, setPointed] = useState<string>();
  const { places, edges, width, height } = layout;
  const titles = new Map(drawn.map(({ id, title }) => [id, title]));
  const isLit = ({ from, to }: Layout['edges'][number]): boolean => from === pointed || to === pointed;
  const notes = [
    total > drawn.length && `This covers ${drawn.length} of ${count(total, 'task')}.`,
    places.size > 0 &&
      drawn.length > places.size &&
      `Not drawn: ${count(drawn.length - places.size, 'task')} with no link to these.`,
  ].filter(Boolean);

  return (
    <div className={classes('flex flex-col gap-2', className)}>
      {places.size === 0 ? (
        <Nothing>None of these tasks depends on another.</Nothing>
      ) : (
        <div
          role="group"
          aria-label="Dependency graph"
          className="min-h-0 flex-1 overflow-auto rounded-xl bg-canvas"
        >
          <div className="relative box-content border-20 border-transparent" style={{ width, height }}>
            <svg
              aria-hidden
              width={width}
              height={height}
              className="absolute overflow-visible fill-none stroke-[1.5]"
            >
              <path d={edges.map((edge) => pathOf(layout, edge)).join('')} className="stroke-muted/50" />
              <path
                d={edges
                  .filter(isLit)
                  .map((edge) => pathOf(layout, edge))
                  .join('')}
                className="stroke-accent-ink"
              />
            </svg>
            {drawn.map(({ id, title, status, dependsOn }) => {
              const place = places.get(id);
              const needs = dependsOn.flatMap((one) => titles.get(one) ?? []);
              return (
                place && (
                  <Link
                    key={id}
                    href={`/tasks/${id}`}
                    prefetch={false}
                    title={needs.length > 0 ? `${title}\nAfter ${needs.join(', ')}` : title}
                    onPointerEnter={() => setPointed(id)}
                    onPointerLeave={() => setPointed(undefined)}
                    onFocus={() => setPointed(id)}
                    onBlur={() => setPointed(undefined)}
                    className="card absolute flex items-center gap-2 px-2.5 text-xs font-medium hover:border-accent-ink"
                    style={{ ...NODE_PX, left: place.x, top: place.y - NODE_PX.height / 2 }}
                  >
                    <StatusIcon status={status} named />
                    <span className="line-clamp-2 wrap-anywhere">{title}</span>
                  </Link>
                )
              );
            })}
          </div>
        </div>
      )}
      {notes.length > 0 && <p className="text-xs text-muted">{notes.join(' ')}</p>}
    </div>
  );
}
