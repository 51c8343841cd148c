// A heading with tabs, for a group of pages such as Tasks, Settings or Admin.
import Link from 'next/link';
import type { ReactNode } from 'react';
import { classes } from './classes';
import { GUTTER } from './page-frame';
import { PageTitle } from './page-title';

interface TabsProps {
  label: string;
  current: string;
  tabs: { title: string; href: string; aside?: ReactNode }[];
}

/** On a phone there may be more tabs than fit. */
function reveal(tab: HTMLElement | null): void {
  tab?.scrollIntoView({ block: 'nearest', inline: 'center' });
}

export function Tabs({ label, current, tabs }: TabsProps): ReactNode {
  return (
    <nav
      aria-label={label}
      className="-mb-px flex gap-x-5 overflow-x-auto [scrollbar-width:none] max-sm:justify-between max-sm:gap-x-4"
    >
      {tabs.map(({ title, href, aside }) => (
        <Link
          key={title}
          href={href}
          prefetch={false}
          ref={title === current ? reveal : undefined}
          aria-current={title === current ? 'page' : undefined}
          className="flex h-10 min-h-control shrink-0 -outline-offset-2 items-center justify-center gap-1.5 border-b-2 border-transparent font-medium text-muted hover:text-ink aria-[current]:border-accent-ink aria-[current]:text-ink max-sm:grow"
        >
          {title}
          {aside}
        </Link>
      ))}
    </nav>
  );
}

interface TabbedFrameProps {
  heading: string;
  /** Of the browser's tab. */
  title: string;
  tabs: TabsProps;
  actions?: ReactNode;
  /** The class that the body has, so that the actions end where it does. */
  width?: string;
  children: ReactNode;
}

export function TabbedFrame({ heading, title, tabs, actions, width, children }: TabbedFrameProps): ReactNode {
  return (
    <div className="relative flex min-h-0 flex-1 flex-col max-md:overflow-y-auto">
      <PageTitle title={title} />
      <header className="shrink-0 border-b pt-3 md:pt-4">
        <div className={classes('flex min-h-control items-center gap-2', GUTTER, width)}>
          <h1 className="flex-1 text-lg font-semibold tracking-tight">{heading}</h1>
          {actions}
        </div>
        <div className={GUTTER}>
          <Tabs {...tabs} />
        </div>
      </header>
      {children}
    </div>
  );
}

/** What scrolls under a heading. On a phone the heading scrolls with it. */
export function Body({
  className = 'max-w-4xl',
  children,
}: {
  className?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="relative flex-1 md:min-h-0 md:overflow-y-auto">
      <div className={classes('grid grid-cols-1 gap-6 pt-5 pb-10', GUTTER, className)}>{children}</div>
    </div>
  );
}
