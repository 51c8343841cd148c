'use client';
// Every team and user, with their use and limits.
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Section } from '@/app/ui/page-frame';
import { Loaded } from '@/app/ui/states';
import type { Quota } from '@/lib/contracts/quotas';
import { POLL, QuotaRow } from '../../settings/quotas/quota-row';
import { AdminFrame } from '../frame';
import { QuotaDialog } from './quota-dialog';

function Holders({ all }: { all: Quota[] }): ReactNode {
  return [...Map.groupBy(all, ({ kind }) => kind)].map(([kind, quotas]) => (
    <Section key={kind} title={kind === 'team' ? 'Teams' : 'Users'} count={quotas.length}>
      <ul className="card divide-y">
        {quotas.map((quota) => (
          <QuotaRow key={quota.id} quota={quota} badge={all.find(({ id }) => id === quota.teamId)?.name}>
            <Button
              aria-label={`Set limits for ${quota.name}`}
              onClick={() => openDialog(<QuotaDialog quota={quota} />)}
            >
              Set limits
            </Button>
          </QuotaRow>
        ))}
      </ul>
    </Section>
  ));
}

export default function QuotasPage(): ReactNode {
  const quotas = useRead('quotas.list', {}, POLL);
  return (
    <AdminFrame tab="Quotas">
      <Loaded query={quotas}>{({ items }) => <Holders all={items} />}</Loaded>
    </AdminFrame>
  );
}
