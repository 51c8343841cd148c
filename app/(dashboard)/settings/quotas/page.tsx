'use client';
// The user's own use, and their team's.
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { List } from '@/app/ui/list';
import { SettingsFrame } from '../frame';
import { POLL, QuotaRow } from './quota-row';

export default function OwnQuotasPage(): ReactNode {
  const quotas = useRead('quotas.mine', {}, POLL);
  return (
    <SettingsFrame
      title="Quotas"
      subtitle="An admin sets these. At a limit, new work is refused and queued tasks wait."
    >
      <List query={quotas} label="Quotas" empty={null}>
        {(quota) => (
          <QuotaRow key={quota.id} quota={quota} badge={quota.kind === 'team' ? 'Your team' : 'You'} />
        )}
      </List>
    </SettingsFrame>
  );
}
