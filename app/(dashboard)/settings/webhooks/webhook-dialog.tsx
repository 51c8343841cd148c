// Adds a webhook or edits one, and shows a new secret.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field, Labelled } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { showOnce } from '@/app/ui/shown-once';
import type { Webhook } from '@/lib/contracts/webhooks';
import { LIMITS } from '@/lib/limits';
import { ProjectSelect } from '../../tasks/project-select';

export function showSecret({ name, secret }: { name: string; secret: string }): void {
  showOnce({
    title: `The secret of ${name}`,
    value: secret,
    noun: 'secret',
    advice: 'The receiver needs it to check each delivery’s signature.',
  });
}

const typesIn = (typed: string): string | null =>
  typed
    .split(/[\s,]+/)
    .filter(Boolean)
    .join(',') || null;

export function WebhookDialog({ webhook }: { webhook?: Webhook }): ReactNode {
  const [projectId, setProjectId] = useState(webhook?.projectId ?? '');

  async function save(field: (name: string) => string): Promise<void> {
    const fields = {
      url: field('url').trim(),
      name: field('name').trim() || undefined,
      include: typesIn(field('include')),
      exclude: typesIn(field('exclude')),
      projectId: projectId || null,
    };
    if (!webhook) return showSecret(await change('webhooks.create', fields));
    await change('webhooks.update', { ...fields, id: webhook.id });
    closeDialog();
  }

  return (
    <Dialog title={webhook ? 'Edit the webhook' : 'Add a webhook'} wide>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action={webhook ? 'Save' : 'Add'} busy={busy} />}>
        <Field
          name="url"
          label="Address"
          inputMode="url"
          placeholder="https://example.com/hooks/drover"
          required
          defaultValue={webhook?.url}
        />
        <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
          <Field
            name="name"
            label="Name"
            placeholder="The host of its address"
            maxLength={LIMITS.nameChars}
            defaultValue={webhook?.name}
          />
          <Labelled label="Project">
            {({ id }) => <ProjectSelect any id={id} value={projectId} onChange={setProjectId} />}
          </Labelled>
        </div>
        <Field
          name="include"
          label="Events"
          placeholder="All"
          help="Such as session.exited, task.*"
          defaultValue={webhook?.include?.replace(/, ?/g, ', ')}
        />
        <Field
          name="exclude"
          label="Except"
          placeholder="None"
          help="Such as session.activity, which is frequent."
          defaultValue={webhook?.exclude?.replace(/, ?/g, ', ')}
        />
      </Form>
    </Dialog>
  );
}
