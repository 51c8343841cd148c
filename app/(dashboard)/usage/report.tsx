// What the Usage page shows: the totals, a chart over time, and the breakdowns.
import { ChartColumn } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { Choice } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import { PageFrame, Section } from '@/app/ui/page-frame';
import { EmptyState, Loaded } from '@/app/ui/states';
import type { UsageGroup, UsageTotals } from '@/lib/contracts/usage';
import { Breakdowns } from './breakdowns';
import { Chart } from './chart';
import { ExportButton } from './export-button';
import { Filters } from './filters';
import { GroupTable } from './group-table';
import { caveat, COST, type Measure, shown, TOKENS } from './measures';
import { periodsOf } from './periods';
import { useFilter, useSummary } from './view';

const MEASURES = [
  { value: 'cost', label: 'Cost' },
  { value: 'tokens', label: 'Tokens' },
];

function Totals({ total }: { total: UsageTotals }): ReactNode {
  const cached = (total.cacheReadTokens ?? 0) + (total.cacheWriteTokens ?? 0);
  const parts = Object.entries({ in: total.inputTokens, out: total.outputTokens, cached })
    .flatMap(([kind, tokens]) => (tokens ? `${TOKENS.format(tokens)} ${kind}` : []))
    .join(' · ');
  const tiles = [
    ['Cost', shown(COST, total), caveat(COST, total) ?? 'In US dollars'],
    ['Tokens', shown(TOKENS, total), parts, caveat(TOKENS, total)],
    ['Turns', total.turns.toLocaleString('en'), 'Each from a prompt to its answer'],
  ];
  return (
    <dl className="grid grid-cols-2 gap-3 sm:grid-cols-3">
      {tiles.map(([label, value, ...notes]) => (
        <div key={label} className="card px-4 py-3 max-sm:last:hidden">
          <dt className="text-xs text-muted">{label}</dt>
          <dd className="my-0.5 text-xl font-semibold tracking-tight tabular-nums">{value}</dd>
          <dd className="text-xs whitespace-pre-line text-muted">{notes.filter(Boolean).join('\n')}</dd>
        </div>
      ))}
    </dl>
  );
}

function OverTime({ days, measure }: { days: UsageGroup[]; measure: Measure }): ReactNode {
  const { unit, periods } = periodsOf(days);
  const title = `${measure.label} by ${unit}`;
  const heading = { day: 'Day', week: 'Week from', month: 'Month' }[unit];
  return (
    <Section title={title} actions={<ExportButton groupBy="day" />}>
      <Chart key={periods.length} periods={periods} measure={measure} title={title} />
      <Fold title="As a table">
        <GroupTable
          heading={heading}
          groups={periods.filter(({ turns }) => turns > 0).reverse()}
          measure={measure}
        />
      </Fold>
    </Section>
  );
}

export function Report(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const summary = useSummary({ ...useFilter(), groupBy: 'day' });
  // A chart of costs that are all unknown would be empty.
  const show = query.get('show') ?? (summary.data?.total.costUsd === null ? 'tokens' : 'cost');
  const measure = show === 'tokens' ? TOKENS : COST;
  const hasTurns = Boolean(summary.data?.total.turns);

  return (
    <PageFrame title="Usage" actions={hasTurns && <ExportButton />}>
      <div className="flex flex-wrap items-center gap-2 max-md:*:grow">
        <Filters />
        {hasTurns && (
          <Choice
            label="Show"
            value={show}
            options={MEASURES}
            onChange={(value) => setQuery({ show: value })}
          />
        )}
      </div>
      <Loaded query={summary}>
        {({ items, total }) =>
          total.turns === 0 ? (
            <EmptyState
              icon={ChartColumn}
              title="No usage in this range"
              text="Each turn of a chat is counted here. Terminals report no usage."
            />
          ) : (
            <>
              <Totals total={total} />
              <OverTime days={items} measure={measure} />
              <Breakdowns measure={measure} />
            </>
          )
        }
      </Loaded>
    </PageFrame>
  );
}
