// What a chat has used, and the budget that pauses it.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Skeleton } from '@/app/ui/states';
import type { Chat } from '@/lib/contracts/chats';
import { count } from '@/lib/format';
import { costOfChat, formatTokens } from './figures';
import { type OpenChat, useChat } from './state/context';

function Used({ chat }: { chat: Chat }): ReactNode {
  const { usage, context, turnsWithoutCost } = chat;
  const unknown =
    usage.costUsd && turnsWithoutCost > 0 ? `; unknown for ${count(turnsWithoutCost, 'turn')}` : '';
  const facts = {
    Cost: costOfChat(chat).replace('Cost unknown', 'Unknown') + unknown,
    Context: context
      ? `${formatTokens(context.usedTokens)} of ${formatTokens(context.sizeTokens)} tokens`
      : 'Unknown',
    'Tokens in': usage.inputTokens.toLocaleString('en'),
    'Tokens out': usage.outputTokens.toLocaleString('en'),
    'Read from cache': usage.cacheReadTokens.toLocaleString('en'),
    'Written to cache': usage.cacheWriteTokens.toLocaleString('en'),
  };
  return (
    <dl className="grid grid-cols-[auto_1fr] gap-x-4 gap-y-1 rounded-lg border bg-sunken px-3 py-2.5">
      {Object.entries(facts).map(([name, value]) => (
        <div key={name} className="contents">
          <dt className="text-muted">{name}</dt>
          <dd className="text-right tabular-nums">{value}</dd>
        </div>
      ))}
    </dl>
  );
}

function BudgetDialog({ id, canManage }: Pick<OpenChat, 'id' | 'canManage'>): ReactNode {
  const chat = useChat(id);
  async function save(field: (name: string) => string): Promise<void> {
    const amount = (name: string): number | null => (field(name) === '' ? null : Number(field(name)));
    await change('chats.update', { id, budget: { usd: amount('usd'), tokens: amount('tokens') } });
    closeDialog();
  }
  return (
    <Dialog title="Usage and budget">
      {chat ? (
        <Form onSubmit={save} footer={(busy) => canManage && <DialogFooter action="Save" busy={busy} />}>
          <Used chat={chat} />
          <fieldset disabled={!canManage} className="grid grid-cols-2 gap-x-3 gap-y-1.5">
            <Field
              name="usd"
              label="Budget in dollars"
              type="number"
              inputMode="decimal"
              min={0}
              step="any"
              placeholder="No limit"
              defaultValue={chat.budget.usd ?? ''}
            />
            <Field
              name="tokens"
              label="Budget in tokens"
              type="number"
              inputMode="numeric"
              min={1}
              placeholder="No limit"
              defaultValue={chat.budget.tokens ?? ''}
            />
            <p className="col-span-2 text-xs text-muted">
              The chat pauses when either is used up. Where the cost is unknown, only tokens count.
            </p>
          </fieldset>
        </Form>
      ) : (
        <Skeleton />
      )}
    </Dialog>
  );
}

export function openBudget({ id, canManage }: OpenChat): void {
  openDialog(<BudgetDialog id={id} canManage={canManage} />);
}
