'use client';
// The user's webhooks. The one whose deliveries are open is part of the address.
import { Lock, Plus, Webhook } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { List } from '@/app/ui/list';
import { EmptyState } from '@/app/ui/states';
import { useShowing } from '../../inbox/showing';
import { SettingsFrame } from '../frame';
import { POLL } from './delivery-list';
import { WebhookDialog } from './webhook-dialog';
import { WebhookRow } from './webhook-row';

function Webhooks(): ReactNode {
  const webhooks = useRead('webhooks.list', {}, POLL);
  useShowing('/settings/webhooks');
  const empty = (
    <EmptyState
      icon={Webhook}
      title="No webhooks yet"
      text="Drover can post its events to an address of yours, signed, and tries again if that does not answer."
    />
  );
  return (
    <List query={webhooks} label="Webhooks" empty={empty}>
      {(webhook) => <WebhookRow key={webhook.id} webhook={webhook} />}
    </List>
  );
}

export default function WebhooksPage(): ReactNode {
  const allowed = useCan()('webhooks:write');
  const add = (
    <Button variant="primary" icon={Plus} onClick={() => openDialog(<WebhookDialog />)}>
      Add a webhook
    </Button>
  );
  return (
    <SettingsFrame
      title="Webhooks"
      subtitle="Drover’s events, sent to other systems."
      actions={allowed && add}
    >
      {allowed ? (
        <Webhooks />
      ) : (
        <EmptyState icon={Lock} title="Your role has no webhooks" text="A member or an admin can add them." />
      )}
    </SettingsFrame>
  );
}
