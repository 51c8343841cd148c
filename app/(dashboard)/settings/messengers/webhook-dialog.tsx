// What Meta needs to deliver WhatsApp's messages.
import type { ReactNode } from 'react';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Note } from '@/app/ui/states';
import { CopyableCommand, WithCode } from '@/app/ui/text';
import type { Channel } from '@/lib/contracts/channels';
import { Steps } from './guides';

const PATH = '/api/v1/channels/whatsapp/webhook';

function Value({ label, noun, value }: { label: string; noun: string; value: string }): ReactNode {
  return (
    <>
      {label}
      <div className="mt-1 text-ink">
        <CopyableCommand command={value} label={`Copy the ${noun}`} />
      </div>
    </>
  );
}

export function WebhookDialog({
  webhook,
  next,
}: {
  webhook: NonNullable<Channel['webhook']>;
  next?: () => void;
}): ReactNode {
  const url = webhook.url ?? `https://YOUR-ADDRESS${PATH}`;
  const steps = [
    <Value
      key="url"
      label="In the app, under WhatsApp → Configuration, set the callback URL:"
      noun="URL"
      value={url}
    />,
    <Value
      key="token"
      label="Give it this verify token, and save:"
      noun="verify token"
      value={webhook.verifyToken}
    />,
    'Subscribe to the field `messages`.',
    'If no message arrives, subscribe the app to the WhatsApp account too: `POST /ACCOUNT_ID/subscribed_apps` in the Graph API.',
  ];
  return (
    <Dialog title="WhatsApp’s webhook" wide>
      <div className="grid grid-cols-1 gap-4">
        {!webhook.url && (
          <Note tone="warning">
            <WithCode text="Meta must reach this one path over HTTPS. Put Drover behind a proxy or a tunnel, and start it with `--public-url`." />
          </Note>
        )}
        <Steps steps={steps} />
        <div className="flex justify-end max-sm:*:grow">
          <Button variant="primary" onClick={next ?? closeDialog}>
            {next ? 'Next: pair' : 'Done'}
          </Button>
        </div>
      </div>
    </Dialog>
  );
}
