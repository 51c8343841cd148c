// One messenger: its bot, whether it works, and who is paired with it.
import { CircleCheck, CircleX, Clock, KeyRound, Link2, Link2Off, Trash2, Webhook } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { askToConfirm } from '@/app/ui/ask';
import { Button, IconButton } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Fold } from '@/app/ui/fold';
import { Mark, type MarkProps } from '@/app/ui/mark';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { WorkButton } from '@/app/ui/work-button';
import { CHANNEL_TITLES, type ChannelName } from '@/lib/channels';
import type { Channel, ChannelAccount } from '@/lib/contracts/channels';
import { count } from '@/lib/format';
import { ConnectDialog } from './connect-dialog';
import { GUIDES } from './guides';
import { useOwnAccount } from './own-account';
import { PairDialog } from './pair-dialog';
import { WebhookDialog } from './webhook-dialog';

function standingOf({ problem }: Channel, own: ChannelAccount | undefined): MarkProps {
  if (problem) return { icon: CircleX, tone: 'danger', text: `Not working. ${problem}` };
  if (!own) return { icon: Link2Off, tone: 'plain', text: 'Your account is not paired yet.' };
  if (own.problem) return { icon: Clock, tone: 'attention', text: `Your notices wait. ${own.problem}` };
  const where = own.group ? ` Your notices go to the group ${own.group}.` : '';
  return { icon: CircleCheck, tone: 'good', text: `Paired with ${own.senderName}.${where}` };
}

function askToUnpair(name: ChannelName, { userId, username, senderName }: ChannelAccount): void {
  askToConfirm({
    title: `Unpair ${senderName}?`,
    text: `That ${CHANNEL_TITLES[name]} account will get no more notices, and can no longer act as ${username}.`,
    action: 'Unpair',
    run: () => change('channels.unpair', { name, userId }),
  });
}

function askToDisconnect({ name, accounts }: Channel): void {
  askToConfirm({
    title: `Disconnect ${CHANNEL_TITLES[name]}?`,
    text: `Drover will forget its tokens, ${count(accounts.length, 'paired account')} and the messages that wait to be sent.`,
    action: 'Disconnect',
    run: () => change('channels.delete', { name }),
  });
}

function Controls({ channel, own }: { channel: Channel; own?: ChannelAccount }): ReactNode {
  const { name, webhook } = channel;
  const title = CHANNEL_TITLES[name];
  const pair = (): void => openDialog(<PairDialog channel={channel} earlier={own} />);
  const groups: MenuItem[][] = [];
  if (own)
    groups.push([
      { title: 'Pair another account', icon: Link2, run: pair },
      { title: 'Unpair', icon: Link2Off, run: () => askToUnpair(name, own) },
    ]);
  if (useCan()('server:admin'))
    groups.push([
      {
        title: 'Change the set-up',
        icon: KeyRound,
        run: () => openDialog(<ConnectDialog name={name} channel={channel} />),
      },
      ...(webhook
        ? [
            {
              title: 'Show the webhook',
              icon: Webhook,
              run: () => openDialog(<WebhookDialog webhook={webhook} />),
            },
          ]
        : []),
      { title: 'Disconnect', icon: Trash2, danger: true, run: () => askToDisconnect(channel) },
    ]);
  const test = (): Promise<unknown> =>
    change('channels.test', { name }).then(() => toast(`Look in ${title}: a test is on its way`));
  return (
    <>
      {own ? (
        <WorkButton work={test}>Send a test</WorkButton>
      ) : (
        <Button variant="primary" onClick={pair}>
          Pair
        </Button>
      )}
      {groups.length > 0 && <Menu label={`Actions for ${title}`} groups={groups} />}
    </>
  );
}

function Others({ name, accounts }: { name: ChannelName; accounts: ChannelAccount[] }): ReactNode {
  return (
    <Fold title={`${count(accounts.length, 'other user')} paired`}>
      <ul className="divide-y rounded-md border">
        {accounts.map((account) => (
          <li key={account.userId} className="flex items-center gap-2 py-0.5 pr-0.5 pl-3">
            <p className="min-w-0 flex-1 wrap-anywhere">
              {account.username} <span className="text-muted">· {account.senderName}</span>
            </p>
            <IconButton
              icon={Link2Off}
              label={`Unpair ${account.username}`}
              onClick={() => askToUnpair(name, account)}
            />
          </li>
        ))}
      </ul>
    </Fold>
  );
}

export function MessengerRow({ name, channel }: { name: ChannelName; channel?: Channel }): ReactNode {
  const own = useOwnAccount(name);
  const others = channel?.accounts.filter(({ userId }) => userId !== own?.userId) ?? [];
  return (
    <li aria-label={CHANNEL_TITLES[name]} className="grid grid-cols-1 gap-2 py-3 pr-3 pl-4">
      <div className="flex items-center gap-1">
        <div className="min-w-0 flex-1 pr-2">
          <h2 className="font-medium">{CHANNEL_TITLES[name]}</h2>
          <p className="text-xs wrap-anywhere text-muted">{channel?.bot ?? GUIDES[name].pitch}</p>
        </div>
        {channel ? (
          <Controls channel={channel} own={own} />
        ) : (
          <Button onClick={() => openDialog(<ConnectDialog name={name} />)}>Connect</Button>
        )}
      </div>
      {channel && <Mark {...standingOf(channel, own)} />}
      {others.length > 0 && <Others name={name} accounts={others} />}
    </li>
  );
}
