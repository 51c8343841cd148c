// The heading and column that most pages share.
import type { ReactNode } from 'react';
import { classes } from './classes';
import { PageTitle } from './page-title';

/** Every page has it, so that the heading stays where it is from page to page. */
export const GUTTER = 'px-4 md:px-6';

interface PageFrameProps {
  title: string;
  subtitle?: ReactNode;
  actions?: ReactNode;
  narrow?: boolean;
  children: ReactNode;
}

export function PageFrame({ title, subtitle, actions, narrow, children }: PageFrameProps): ReactNode {
  return (
    <div className="relative min-h-0 flex-1 overflow-y-auto">
      <PageTitle title={title} />
      <div
        className={classes(
          'grid grid-cols-1 gap-6 pt-3 pb-10 md:gap-7 md:pt-4',
          GUTTER,
          narrow ? 'max-w-4xl' : 'max-w-[104rem]',
        )}
      >
        <header className="-mb-2 flex min-h-control items-center gap-2">
          <div className="min-w-0 flex-1">
            <h1 className="truncate text-lg font-semibold tracking-tight">{title}</h1>
            {subtitle && <div className="text-muted">{subtitle}</div>}
          </div>
          {actions}
        </header>
        {children}
      </div>
    </div>
  );
}

interface SectionProps {
  title: string;
  count?: number;
  actions?: ReactNode;
  children: ReactNode;
}

export function Section({ title, count, actions, children }: SectionProps): ReactNode {
  return (
    <section aria-label={title} className="grid grid-cols-1 gap-2.5">
      <div className="flex items-center gap-2">
        <h2 className="shrink-0 font-semibold">{title}</h2>
        <span className="flex-1 text-muted tabular-nums">{count}</span>
        {actions}
      </div>
      {children}
    </section>
  );
}
