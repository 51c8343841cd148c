// Downloads what the page shows as CSV.
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { download } from '@/app/client/download';
import { WorkButton } from '@/app/ui/work-button';
import type { UsageGrouping } from '@/lib/contracts/usage';
import { useFilter } from './view';

/** With no grouping, every turn. */
export function ExportButton({ groupBy, tagKey }: { groupBy?: UsageGrouping; tagKey?: string }): ReactNode {
  const filter = useFilter();

  function save(): Promise<void> {
    // Where the comma is the decimal mark, Excel splits at semicolons.
    const separator = (0.5).toLocaleString().includes(',') ? 'semicolon' : 'comma';
    return download('usage.export', { ...filter, groupBy, tagKey, separator });
  }

  return groupBy ? (
    <WorkButton variant="ghost" icon={Download} aria-label={`Export CSV by ${groupBy}`} work={save}>
      CSV
    </WorkButton>
  ) : (
    <WorkButton icon={Download} title="A row for each turn" work={save}>
      Export CSV
    </WorkButton>
  );
}
