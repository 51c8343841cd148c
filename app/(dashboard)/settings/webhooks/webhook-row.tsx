// A webhook: what it gets, how that goes, and its controls.
import { ChevronRight, CircleCheck, CircleX, Clock, KeyRound, Pause, Pencil, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { change } from '@/app/client/changes';
import { useProject } from '@/app/client/queries';
import { askToConfirm, DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Dialog, openDialog } from '@/app/ui/dialog';
import { Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Mark, type MarkProps } from '@/app/ui/mark';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import { WorkButton } from '@/app/ui/work-button';
import type { Webhook } from '@/lib/contracts/webhooks';
import { DeliveryList, tellOutcome } from './delivery-list';
import { showSecret, WebhookDialog } from './webhook-dialog';

function standingOf({ status, problem, nextAttemptAt, last }: Webhook): MarkProps {
  const next = nextAttemptAt && `The next attempt is at ${new Date(nextAttemptAt).toLocaleTimeString()}.`;
  const text = [problem, next].filter(Boolean).join(' ');
  if (status === 'paused') return { icon: Pause, tone: 'plain', text: 'Paused. Its events wait.' };
  if (status === 'failing') return { icon: CircleX, tone: 'danger', text: `Failing. ${text}` };
  if (status === 'retrying') return { icon: Clock, tone: 'attention', text: `Retrying. ${text}` };
  if (!last) return { icon: Clock, tone: 'plain', text: 'Nothing has been sent yet' };
  if (last.problem) return { icon: CircleX, tone: 'attention', text: `The last one failed. ${last.problem}` };
  return { icon: CircleCheck, tone: 'good', text: 'Delivering' };
}

function askToRotate({ id, name }: Webhook): void {
  openDialog(
    <Dialog title={`Make a new secret for “${name}”?`}>
      <Form
        onSubmit={() => change('webhooks.rotate', { id }).then(showSecret)}
        footer={(busy) => <DialogFooter action="Make a new secret" busy={busy} />}
      >
        <p className="text-muted">For a day, deliveries are signed with the old one too.</p>
      </Form>
    </Dialog>,
  );
}

function menuOf(webhook: Webhook): MenuItem[][] {
  const remove = (): void =>
    askToConfirm({
      title: `Delete the webhook “${webhook.name}”?`,
      text: 'Its secret, its list of deliveries and the events that wait for it will be lost.',
      action: 'Delete',
      run: () => change('webhooks.delete', { id: webhook.id }),
    });
  return [
    [
      { title: 'Edit', icon: Pencil, run: () => openDialog(<WebhookDialog webhook={webhook} />) },
      { title: 'New secret', icon: KeyRound, run: () => askToRotate(webhook) },
    ],
    [{ title: 'Delete', icon: Trash2, danger: true, run: remove }],
  ];
}

export function WebhookRow({ webhook }: { webhook: Webhook }): ReactNode {
  const { id, name, url, include, exclude, enabled, projectId } = webhook;
  const [query, setQuery] = useAddressQuery();
  const isOpen = query.get('webhook') === id;
  const project = useProject(projectId ?? '');
  const events = `${include ?? 'All events'}${exclude ? `, except ${exclude}` : ''}`.replace(/, ?/g, ', ');
  return (
    <li aria-label={name}>
      <div className="grid grid-cols-1 gap-1 py-2 pr-1.5 pl-4 text-xs text-muted">
        <div className="flex items-center gap-1 text-sm">
          <p className="flex-1 truncate font-medium text-ink">{name}</p>
          <Switch
            name={`Post events to ${name}`}
            label={enabled ? 'On' : 'Paused'}
            checked={enabled}
            onChange={(on) => attempt(change('webhooks.update', { id, enabled: on }))}
          />
          <Menu label={`Actions for ${name}`} groups={menuOf(webhook)} />
        </div>
        <code title={url} className="-mt-1 truncate pr-2">
          {url}
        </code>
        <p className="pr-2 wrap-anywhere">
          {events} · {projectId ? (project?.name ?? 'A removed project') : 'Any project'}
        </p>
        <Mark {...standingOf(webhook)} />
        <div className="mt-1.5 mb-0.5 flex justify-between pr-1 text-sm text-ink">
          <Button
            variant="ghost"
            aria-expanded={isOpen}
            onClick={() => setQuery({ webhook: isOpen ? '' : id })}
            className="-ml-2 px-2!"
          >
            <ChevronRight className={classes('size-3.5 transition-transform', isOpen && 'rotate-90')} />
            Deliveries
          </Button>
          <WorkButton work={() => change('webhooks.test', { id }).then(tellOutcome)}>Send a test</WorkButton>
        </div>
      </div>
      {isOpen && <DeliveryList id={id} />}
    </li>
  );
}
