// Sets how long the audit is kept.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded } from '@/app/ui/states';
import { LIMITS } from '@/lib/limits';

const DAYS = { type: 'number', min: LIMITS.auditMinDays, max: LIMITS.auditMaxDays };

async function save(field: (name: string) => string): Promise<void> {
  const changeDays = field('changeDays') ? Number(field('changeDays')) : null;
  await change('audit.setRetention', { changeDays, accessDays: Number(field('accessDays')) });
  closeDialog();
}

export function RetentionDialog(): ReactNode {
  const retention = useRead('audit.getRetention', {});
  return (
    <Dialog title="How long the audit is kept">
      <Loaded query={retention}>
        {({ changeDays, accessDays }) => (
          <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save" busy={busy} />}>
            <Field
              {...DAYS}
              name="changeDays"
              label="Days for changes and logins"
              placeholder="For ever"
              help="They leave everyone’s Activity page too. A task keeps its history."
              defaultValue={changeDays ?? ''}
            />
            <Field
              {...DAYS}
              name="accessDays"
              label="Days for refusals, attaches and downloads"
              required
              defaultValue={accessDays}
            />
            <p className="text-muted">
              What is older is deleted for good when you save. Export it first if you need it.
            </p>
          </Form>
        )}
      </Loaded>
    </Dialog>
  );
}
