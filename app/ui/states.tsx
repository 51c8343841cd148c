// What a view shows when it is empty, loading or has failed.
import { CircleAlert, CloudOff, Info, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { messageOf } from '@/lib/errors';
import { hasCode, hintOf } from '../client/api';
import { Button } from './button';
import { classes } from './classes';
import { WithCode } from './text';

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  text?: string;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, text, children }: EmptyStateProps): ReactNode {
  return (
    <div className="m-auto flex max-w-sm flex-col items-center px-4 py-12 text-center">
      <span className="card mb-4 grid size-10 place-items-center text-muted">
        <Icon className="size-5" />
      </span>
      <h2 className="text-[15px] font-semibold">{title}</h2>
      {text && <p className="mt-1 text-pretty text-muted">{text}</p>}
      {children && <div className="mt-5 flex flex-wrap justify-center gap-3">{children}</div>}
    </div>
  );
}

/** Stands in for one section's empty list. */
export function Nothing({ children }: { children: ReactNode }): ReactNode {
  return (
    <p className="rounded-lg border border-dashed border-line-strong p-4 text-center text-pretty text-muted">
      {children}
    </p>
  );
}

export function Skeleton({ rows = 3 }: { rows?: number }): ReactNode {
  return (
    <div role="status" aria-label="Loading" className="grid animate-pulse gap-2">
      {Array.from({ length: rows }, (_, row) => (
        <div key={row} className="h-9 rounded-md bg-hover" />
      ))}
    </div>
  );
}

const TONES = {
  info: { icon: Info, box: 'bg-sunken', ink: 'text-muted' },
  warning: {
    icon: TriangleAlert,
    box: 'border-attention-fill/30 bg-attention-fill/8',
    ink: 'text-attention',
  },
  error: { icon: CircleAlert, box: 'border-danger/25 bg-danger/6', ink: 'text-danger' },
};

interface NoteProps {
  tone?: keyof typeof TONES;
  icon?: LucideIcon;
  /** Runs from edge to edge, like a toolbar. */
  bar?: boolean;
  actions?: ReactNode;
  children: ReactNode;
}

export function Note({ tone = 'info', icon, bar, actions, children }: NoteProps): ReactNode {
  const Icon = icon ?? TONES[tone].icon;
  return (
    <div
      role={tone === 'error' ? 'alert' : 'status'}
      className={classes(
        'flex shrink-0 flex-wrap items-center gap-x-3 gap-y-2 px-3 py-2',
        bar ? 'border-b' : 'rounded-lg border',
        TONES[tone].box,
      )}
    >
      <div className="flex min-w-0 flex-1 basis-56 gap-2">
        <Icon className={classes('mt-0.5', TONES[tone].ink)} />
        <div className="min-w-0 flex-1 wrap-anywhere">{children}</div>
      </div>
      {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
    </div>
  );
}

export function ErrorNote({ error, retry }: { error: unknown; retry?: () => unknown }): ReactNode {
  // Nothing is broken, and it mends itself.
  const look = hasCode(error, 'node_offline') ? { icon: CloudOff } : { tone: 'error' as const };
  return (
    <Note {...look} actions={retry && <Button onClick={() => void retry()}>Try again</Button>}>
      {messageOf(error)}{' '}
      <span className="text-muted">
        <WithCode text={hintOf(error) ?? ''} />
      </span>
    </Note>
  );
}

interface LoadedProps<Data> {
  query: { data: Data | undefined; error: Error | null; refetch: () => unknown };
  children: (data: Data) => ReactNode;
}

/** Prefers stale data to an error, so that the page stays readable while the server is away. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <ErrorNote error={query.error} retry={query.refetch} /> : <Skeleton />;
}
