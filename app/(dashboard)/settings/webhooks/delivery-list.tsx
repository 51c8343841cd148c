// A webhook's recent deliveries.
import { CircleCheck, CircleX, Clock, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { usePaged } from '@/app/client/paged';
import { List, NextPage } from '@/app/ui/list';
import { Mark, type MarkProps } from '@/app/ui/mark';
import { Nothing } from '@/app/ui/states';
import { Age } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import type { WebhookDelivery } from '@/lib/contracts/webhooks';
import { count } from '@/lib/format';

/** A delivery is no event, or it would be delivered in turn. */
export const POLL = { refetchInterval: 3000, staleTime: 0 };
const PAGE_DELIVERIES = 10;

const LOOKS: Record<WebhookDelivery['status'], MarkProps> = {
  delivered: { icon: CircleCheck, tone: 'good', text: 'Delivered' },
  retrying: { icon: Clock, tone: 'attention', text: 'Will be tried again' },
  failed: { icon: CircleX, tone: 'danger', text: 'Failed' },
};

export function tellOutcome({ problem, httpStatus, durationMs }: WebhookDelivery): void {
  if (problem) toast.error('It was not delivered.', { description: problem });
  else toast(`Delivered: answered ${httpStatus} in ${Math.round(durationMs)} ms`);
}

function Row({ id, delivery }: { id: string; delivery: WebhookDelivery }): ReactNode {
  const { type, status, problem, httpStatus, attempts, durationMs } = delivery;
  const facts = [httpStatus, `${Math.round(durationMs)} ms`, attempts > 1 && count(attempts, 'attempt')];
  return (
    <li aria-label={type} className="flex items-center gap-2 py-2 pr-1.5 pl-3">
      <div className="grid flex-1 grid-cols-1 gap-0.5 text-xs wrap-anywhere">
        <p className="flex flex-wrap gap-x-3 gap-y-0.5">
          <code className="font-medium">{type}</code>
          <Mark {...LOOKS[status]} />
        </p>
        <p className="text-muted">
          {facts.filter(Boolean).join(' · ')} · <Age since={delivery.attemptedAt} suffix=" ago" />
        </p>
        {problem && <p className="text-muted">{problem}</p>}
      </div>
      <WorkButton
        variant="ghost"
        icon={RotateCw}
        work={() => change('webhooks.redeliver', { id, deliveryId: delivery.id }).then(tellOutcome)}
      >
        <span className="max-sm:sr-only">Redeliver</span>
      </WorkButton>
    </li>
  );
}

export function DeliveryList({ id }: { id: string }): ReactNode {
  const deliveries = usePaged(
    ['webhooks.deliveries', { id }],
    (cursor) => api.call('webhooks.deliveries', { id, limit: PAGE_DELIVERIES, cursor }),
    POLL,
  );
  return (
    <div className="grid grid-cols-1 gap-2 border-t bg-sunken p-2 sm:p-3">
      <List query={deliveries} label="Deliveries" empty={<Nothing>Nothing has been sent yet.</Nothing>}>
        {(delivery) => <Row key={delivery.id} id={id} delivery={delivery} />}
      </List>
      <NextPage query={deliveries}>Show older deliveries</NextPage>
    </div>
  );
}
