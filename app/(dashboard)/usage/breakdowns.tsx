// Usage by project, model, session and tag.
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useRead } from '@/app/client/queries';
import { Select } from '@/app/ui/fields';
import { Section } from '@/app/ui/page-frame';
import { Loaded } from '@/app/ui/states';
import type { UsageGroup, UsageGrouping } from '@/lib/contracts/usage';
import { ExportButton } from './export-button';
import { GroupTable } from './group-table';
import type { Measure } from './measures';
import { useFilter, useSummary } from './view';

interface BreakdownProps {
  by: Exclude<UsageGrouping, 'day'>;
  heading: string;
  measure: Measure;
  tagKey?: string;
  children?: ReactNode;
}

function Breakdown({ by, heading, measure, tagKey, children }: BreakdownProps): ReactNode {
  const summary = useSummary({ ...useFilter(), groupBy: by, tagKey });
  const size = (group: UsageGroup): number => measure.value(group) ?? -1;

  function name({ key, label }: UsageGroup): ReactNode {
    if (key === null)
      return <span className="text-muted">{by === 'tag' ? 'Not tagged' : 'Not reported'}</span>;
    if (by !== 'project' && by !== 'session') return label;
    return (
      <Link prefetch={false} href={`/${by}s/${key}`} className="hover:underline">
        {label}
      </Link>
    );
  }

  const actions = (
    <>
      {children}
      <ExportButton groupBy={by} tagKey={tagKey} />
    </>
  );
  return (
    <Section title={`By ${by}`} actions={actions}>
      <Loaded query={summary}>
        {({ items, total, truncated }) => (
          <>
            <GroupTable
              heading={heading}
              groups={items.toSorted((a, b) => size(b) - size(a))}
              measure={measure}
              name={name}
            />
            {items.reduce((sum, { turns }) => sum + turns, 0) > total.turns && (
              <p className="text-xs text-muted">A session with two values of a tag counts under both.</p>
            )}
            {truncated && (
              <p className="text-xs text-muted">The smallest are left out. Choose a shorter range.</p>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}

function ByTag({ measure }: { measure: Measure }): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const keys = useRead('usage.choices', {}).data?.tagKeys;
  const tagKey = keys?.find((key) => key === query.get('key')) ?? keys?.[0];
  if (!keys || !tagKey) return null;
  return (
    <Breakdown by="tag" heading={tagKey} tagKey={tagKey} measure={measure}>
      <Select label="Key of the tag" value={tagKey} onChange={(key) => setQuery({ key })}>
        {keys.map((key) => (
          <option key={key}>{key}</option>
        ))}
      </Select>
    </Breakdown>
  );
}

export function Breakdowns({ measure }: { measure: Measure }): ReactNode {
  return (
    <div className="grid grid-cols-[repeat(auto-fill,minmax(min(26rem,100%),1fr))] items-start gap-6">
      <Breakdown by="project" heading="Project" measure={measure} />
      <Breakdown by="model" heading="Model" measure={measure} />
      <Breakdown by="session" heading="Session" measure={measure} />
      <ByTag measure={measure} />
    </div>
  );
}
