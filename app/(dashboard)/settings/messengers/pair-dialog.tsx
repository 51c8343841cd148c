// Shows a pairing code, until the bot has got it.
import { useMutation } from '@tanstack/react-query';
import { CircleCheck, RotateCw } from 'lucide-react';
import { useEffect, useSyncExternalStore, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { Button, ButtonLink } from '@/app/ui/button';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { QrCode } from '@/app/ui/qr-code';
import { EmptyState, ErrorNote, Nothing, Skeleton } from '@/app/ui/states';
import { CopyableCommand, everySecond } from '@/app/ui/text';
import { CHANNEL_TITLES, COMMAND_MARKS } from '@/lib/channels';
import type { Channel, ChannelAccount } from '@/lib/contracts/channels';
import { LIMITS } from '@/lib/limits';
import { useOwnAccount } from './own-account';

function Code({ channel: { name, bot } }: { channel: Channel }): ReactNode {
  const { data, error, mutate, submittedAt } = useMutation({
    mutationFn: () => api.call('channels.pair', { name }),
  });
  useEffect(() => mutate(), [mutate]);
  // By this browser's clock, which may differ from the server's.
  const isOver = useSyncExternalStore(
    everySecond,
    () => Date.now() - submittedAt > LIMITS.pairingSeconds * 1000,
  );
  if (error) return <ErrorNote error={error} retry={() => mutate()} />;
  if (!data) return <Skeleton rows={4} />;

  const link = isOver ? null : data.link;
  return (
    <div className="grid grid-cols-1 justify-items-center gap-3 text-center">
      <p className="wrap-anywhere">Send this to {bot}:</p>
      {isOver ? (
        <Nothing>This code has run out.</Nothing>
      ) : (
        <CopyableCommand command={data.command} label="Copy the command" />
      )}
      {link?.includes(data.code) && (
        <div className="grid justify-items-center gap-3 max-sm:hidden">
          <p>Or scan this with your phone:</p>
          <QrCode text={link} label="QR code that opens the chat with the code" />
        </div>
      )}
      <p className="text-pretty text-muted">
        It works once, within {LIMITS.pairingSeconds / 60} minutes. Whoever sends it can act as you, so keep
        it to yourself.
      </p>
      <div className="flex flex-wrap justify-center gap-2">
        {link && (
          <ButtonLink href={link} target="_blank" rel="noreferrer">
            Open {CHANNEL_TITLES[name]}
          </ButtonLink>
        )}
        <Button icon={RotateCw} onClick={() => mutate()}>
          New code
        </Button>
      </div>
    </div>
  );
}

/** `earlier` is the account that the new one will replace. */
export function PairDialog({ channel, earlier }: { channel: Channel; earlier?: ChannelAccount }): ReactNode {
  const { name } = channel;
  const own = useOwnAccount(name);
  return (
    <Dialog title={`Pair your ${CHANNEL_TITLES[name]}`}>
      {own && own.createdAt !== earlier?.createdAt ? (
        <div role="status">
          <EmptyState
            icon={CircleCheck}
            title={`${own.senderName} is paired`}
            text={`What needs you now also goes there. Send ${COMMAND_MARKS[name]}help for the commands.`}
          >
            <Button variant="primary" autoFocus onClick={closeDialog}>
              Done
            </Button>
          </EmptyState>
        </div>
      ) : (
        <Code channel={channel} />
      )}
    </Dialog>
  );
}
