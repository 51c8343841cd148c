// Downloads what the page shows as CSV.
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { WorkButton } from '@/app/ui/work-button';
import type { UsageGrouping } from '@/lib/contracts/usage';
import { useFilter } from './view';

/** With no grouping, every turn. */
export function ExportButton({ groupBy, tagKey }: { groupBy?: UsageGrouping; tagKey?: string }): ReactNode {
  const filter = useFilter();

  async function download(): Promise<void> {
    // Where the comma is the decimal mark, Excel splits at semicolons.
    const separator = (0.5).toLocaleString().includes(',') ? 'semicolon' : 'comma';
    // Fetched, and not linked to, so that a refusal shows as an error and is not saved as a file.
    const response = await api.open('usage.export', { ...filter, groupBy, tagKey, separator });
    const link = document.createElement('a');
    link.download =
      /filename="(.+?)"/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? 'usage.csv';
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    // Safari reads it only after the click has returned.
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  return groupBy ? (
    <WorkButton variant="ghost" icon={Download} aria-label={`Export CSV by ${groupBy}`} work={download}>
      CSV
    </WorkButton>
  ) : (
    <WorkButton icon={Download} title="A row for each turn" work={download}>
      Export CSV
    </WorkButton>
  );
}
