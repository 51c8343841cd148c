// Takes a messenger's tokens, which the server checks, and leads on to the next step.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import { Form } from '@/app/ui/form';
import { Note } from '@/app/ui/states';
import { CHANNEL_TITLES, type ChannelName } from '@/lib/channels';
import type { InputOf } from '@/lib/contracts';
import type { Channel } from '@/lib/contracts/channels';
import { GUIDES, Steps } from './guides';
import { useOwnAccount } from './own-account';
import { PairDialog } from './pair-dialog';
import { WebhookDialog } from './webhook-dialog';

export function ConnectDialog({ name, channel }: { name: ChannelName; channel?: Channel }): ReactNode {
  const { steps, fields, optional } = GUIDES[name];
  const own = useOwnAccount(name);
  // Not the form's, which lacks the fields that are folded away.
  const [values, setValues] = useState(channel?.settings ?? {});

  async function save(): Promise<void> {
    const input = Object.fromEntries(Object.entries(values).filter(([, value]) => value.trim()));
    const saved = await change(`channels.${name}`, input as InputOf<`channels.${ChannelName}`>);
    const isPaired = saved.accounts.some(({ userId }) => userId === own?.userId);
    const pair = (): void => openDialog(<PairDialog channel={saved} />);
    if (isPaired) closeDialog();
    else if (saved.webhook) openDialog(<WebhookDialog webhook={saved.webhook} next={pair} />);
    else pair();
  }

  const fieldOf = ({ isSecret, ...field }: (typeof fields)[number], required: boolean): ReactNode => (
    <Field
      key={field.name}
      {...field}
      required={required}
      type={isSecret && 'password'}
      autoComplete={isSecret ? 'new-password' : 'off'}
      value={values[field.name] ?? ''}
      onChange={({ target }) => setValues({ ...values, [field.name]: target.value })}
    />
  );

  return (
    <Dialog title={`Connect ${CHANNEL_TITLES[name]}`} wide>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Check and connect" busy={busy} />}>
        <Steps steps={steps} />
        {fields.map((field) => fieldOf(field, true))}
        <Fold title="More options">{optional.map((field) => fieldOf(field, false))}</Fold>
        {channel && <Note>With the same bot, everyone stays paired. With another, they pair again.</Note>}
      </Form>
    </Dialog>
  );
}
