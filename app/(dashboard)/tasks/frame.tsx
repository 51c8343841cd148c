// What the pages of tasks share: the heading with its tabs, the heading of one item, and its absence.
import { ChevronRight, SearchX } from 'lucide-react';
import Link from 'next/link';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { hasCode } from '@/app/client/api';
import { ButtonLink } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { GUTTER, PageFrame } from '@/app/ui/page-frame';
import { PageTitle } from '@/app/ui/page-title';
import { EmptyState, ErrorNote, Skeleton } from '@/app/ui/states';
import { TabbedFrame } from '@/app/ui/tabbed-frame';

export const TEXT_LINK = 'underline decoration-line-strong underline-offset-3 hover:decoration-ink';

interface TasksFrameProps {
  tab: 'Board' | 'Graph' | 'Plans' | 'Schedules' | 'Settings';
  actions?: ReactNode;
  children: ReactNode;
}

/** The chosen project comes along from tab to tab, and every filter between the board and the graph. */
export function TasksFrame({ tab, actions, children }: TasksFrameProps): ReactNode {
  const query = useSearchParams();
  function address(path: string, kept: string[], added?: Record<string, string>): string {
    const own = Object.fromEntries([...query].filter(([name]) => kept.includes(name)));
    const text = new URLSearchParams({ ...own, ...added }).toString();
    return text ? `${path}?${text}` : path;
  }
  const filters = ['project', 'plan', 'q'];
  const tabs = [
    { title: 'Board', href: address('/tasks', filters) },
    { title: 'Graph', href: address('/tasks', filters, { view: 'graph' }) },
    { title: 'Plans', href: address('/plans', ['project']) },
    { title: 'Schedules', href: address('/schedules', ['project']) },
    { title: 'Settings', href: address('/tasks/settings', ['project']) },
  ];
  return (
    <TabbedFrame
      heading="Tasks"
      title={tab === 'Plans' || tab === 'Schedules' ? tab : 'Tasks'}
      tabs={{ label: 'Views of tasks', current: tab, tabs }}
      actions={actions}
    >
      {children}
    </TabbedFrame>
  );
}

interface ItemFrameProps {
  title: string;
  trail: { title: string; href: string }[];
  facts: ReactNode;
  actions?: ReactNode;
  /** Stays beside the title on a phone. */
  menu?: ReactNode;
  tabs?: ReactNode;
  children: ReactNode;
}

export function ItemFrame({ title, trail, facts, actions, menu, tabs, children }: ItemFrameProps): ReactNode {
  return (
    <div className="relative flex min-h-0 flex-1 flex-col max-md:overflow-y-auto">
      <PageTitle title={title} />
      <header className={classes('shrink-0 border-b pt-1 md:pt-3', !tabs && 'pb-4', GUTTER)}>
        <p className="flex items-center gap-1 text-xs text-muted max-sm:pr-10">
          {trail.map(({ title: name, href }) => (
            <Link
              key={href}
              href={href}
              prefetch={false}
              className="flex min-w-0 items-center gap-1 py-1 first:shrink-0 hover:text-ink max-md:py-2.5"
            >
              <span className="truncate">{name}</span>
              <ChevronRight className="size-3" />
            </Link>
          ))}
        </p>
        <div className="flex flex-wrap items-start gap-x-6 gap-y-3">
          <div className="min-w-0 flex-1 basis-80">
            <div className="flex items-start gap-2">
              <h1 className="flex-1 text-lg leading-snug font-semibold tracking-tight wrap-anywhere">
                {title}
              </h1>
              {menu && <div className="-my-2">{menu}</div>}
            </div>
            <div className="mt-1 flex flex-wrap items-center gap-x-4 gap-y-1 text-muted">{facts}</div>
          </div>
          {/* On a phone, a menu with no button beside it goes to the corner, and takes no row. */}
          <div className="flex flex-wrap gap-2 empty:hidden max-sm:w-full max-sm:*:first:grow max-sm:[&>span:only-child]:absolute max-sm:[&>span:only-child]:top-0 max-sm:[&>span:only-child]:right-2">
            {actions}
          </div>
        </div>
        {tabs && <div className="mt-1">{tabs}</div>}
      </header>
      {children}
    </div>
  );
}

interface FoundProps<Data> {
  what: 'task' | 'race' | 'plan' | 'standing agent';
  /** The page that lists them. */
  among?: { title: string; href: string };
  query: { data: Data | undefined; error: Error | null; refetch: () => unknown };
  children: (data: Data) => ReactNode;
}

export function Found<Data>({
  what,
  among = { title: 'Tasks', href: '/tasks' },
  query: { data, error, refetch },
  children,
}: FoundProps<Data>): ReactNode {
  if (hasCode(error, 'not_found') || hasCode(error, 'invalid_input'))
    return (
      <EmptyState
        icon={SearchX}
        title={`There is no such ${what}`}
        text="It may have been deleted, or no longer be shared with you."
      >
        <PageTitle title={among.title} />
        <ButtonLink href={among.href}>See all {among.title.toLowerCase()}</ButtonLink>
      </EmptyState>
    );
  if (data !== undefined) return children(data);
  return (
    <PageFrame title={among.title}>
      {error ? <ErrorNote error={error} retry={refetch} /> : <Skeleton />}
    </PageFrame>
  );
}
