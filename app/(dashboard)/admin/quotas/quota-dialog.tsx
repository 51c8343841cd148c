// Sets the limits of a user or a team.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Choice, Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import type { Quota } from '@/lib/contracts/quotas';
import { LIMITS } from '@/lib/limits';
import { MEASURES, PERIODS } from '@/lib/quotas';
import { TITLES } from '../../settings/quotas/quota-row';

const PERIOD_OPTIONS = PERIODS.map((value) => ({ value, label: `A ${value}` }));

export function QuotaDialog({ quota: { kind, id, name, limits } }: { quota: Quota }): ReactNode {
  const [period, setPeriod] = useState(limits.period);

  async function save(field: (name: string) => string): Promise<void> {
    const given = MEASURES.map(
      (measure) => [measure, field(measure) ? Number(field(measure)) : null] as const,
    );
    await change('quotas.set', {
      ...Object.fromEntries(given),
      period,
      [kind === 'user' ? 'userId' : 'teamId']: id,
    });
    closeDialog();
  }

  return (
    <Dialog title={`The quota of ${name}`}>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save" busy={busy} />}>
        <p className="text-muted">
          {kind === 'team' ? 'It is for all its members together.' : 'A team’s quota applies too.'} Lowering
          it ends nothing that runs.
        </p>
        <div className="grid grid-cols-2 gap-4">
          {MEASURES.map((measure) => (
            <Field
              key={measure}
              name={measure}
              label={measure === 'spendUsd' ? 'Spend in dollars' : TITLES[measure]}
              type="number"
              min={0}
              max={LIMITS.quota}
              step={measure === 'spendUsd' ? 'any' : 1}
              placeholder="No limit"
              defaultValue={limits[measure] ?? ''}
            />
          ))}
        </div>
        <div className="grid grid-cols-1 gap-1.5">
          <p className="font-medium">Spend is counted over</p>
          <Choice
            label="Spend is counted over"
            value={period}
            options={PERIOD_OPTIONS}
            onChange={setPeriod}
          />
          <p className="text-xs text-muted">By the calendar, in UTC. Only chats report a cost.</p>
        </div>
      </Form>
    </Dialog>
  );
}
