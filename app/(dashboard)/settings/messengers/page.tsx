'use client';
// The messengers: an admin connects each once, and everyone pairs their own account.
import { MessageCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { List } from '@/app/ui/list';
import { EmptyState } from '@/app/ui/states';
import { CHANNELS } from '@/lib/channels';
import { useShowing } from '../../inbox/showing';
import { SettingsFrame } from '../frame';
import { MessengerRow } from './messenger-row';

/** Only an admin hears the events of a messenger as a whole. */
const POLL = { refetchInterval: 15_000 };

export default function MessengersPage(): ReactNode {
  const isAdmin = useCan()('server:admin');
  const query = useRead('channels.list', {}, POLL);
  useShowing('/settings/messengers');
  const connected = query.data?.items;
  const names = connected && CHANNELS.filter((name) => isAdmin || connected.some((one) => one.name === name));
  const empty = (
    <EmptyState
      icon={MessageCircle}
      title="No messenger is connected"
      text="An admin can connect Telegram, Slack or WhatsApp."
    />
  );
  return (
    <SettingsFrame
      title="Messengers"
      subtitle="Hear from your agents, and answer them, where you already are."
    >
      <List query={{ ...query, data: names }} label="Messengers" empty={empty}>
        {(name) => (
          <MessengerRow key={name} name={name} channel={connected?.find((one) => one.name === name)} />
        )}
      </List>
    </SettingsFrame>
  );
}
