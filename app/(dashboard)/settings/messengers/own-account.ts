import { useRead } from '@/app/client/queries';
import type { ChannelName } from '@/lib/channels';
import type { ChannelAccount } from '@/lib/contracts/channels';

/** The account that the user has paired. An admin's list has everyone's. */
export function useOwnAccount(name: ChannelName): ChannelAccount | undefined {
  const me = useRead('auth.me', {}).data;
  const channel = useRead('channels.list', {}).data?.items.find((one) => one.name === name);
  return channel?.accounts.find(({ userId }) => userId === me?.id);
}
