// How to get each service's tokens, and the fields that take them.
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { copyAndTell, WithCode } from '@/app/ui/text';
import type { ChannelName } from '@/lib/channels';

const LINK = 'text-accent-ink underline';

interface GuideField {
  name: string;
  label: string;
  placeholder?: string;
  help?: string;
  isSecret?: true;
}

interface Guide {
  pitch: string;
  steps: ReactNode[];
  fields: GuideField[];
  optional: GuideField[];
}

function Outside({ href, children }: { href?: string; children: string }): ReactNode {
  return (
    <a href={href} target="_blank" rel="noreferrer" className={LINK}>
      {children}
    </a>
  );
}

export function Steps({ steps }: { steps: ReactNode[] }): ReactNode {
  return (
    <ol className="grid list-decimal grid-cols-1 gap-1.5 pl-5 text-muted">
      {steps.map((step, index) => (
        <li key={index} className="pl-1">
          {typeof step === 'string' ? <WithCode text={step} /> : step}
        </li>
      ))}
    </ol>
  );
}

function SlackManifest(): ReactNode {
  const { manifest = '', url } = useRead('channels.slackManifest', {}).data ?? {};
  return (
    <>
      <Outside href={url}>Make the app in Slack</Outside>, with everything filled in. Or{' '}
      <button type="button" disabled={!manifest} onClick={() => copyAndTell(manifest)} className={LINK}>
        copy its manifest
      </button>
      .
    </>
  );
}

const apiRoot = (placeholder: string): GuideField => ({
  ...{ name: 'apiRoot', label: 'API address', placeholder },
  help: 'Only for a relay of your own. The tokens go to it.',
});

export const GUIDES: Record<ChannelName, Guide> = {
  telegram: {
    pitch: 'The quickest: one token, and no open port.',
    steps: [
      <>
        In Telegram, send <code className="text-xs">/newbot</code> to{' '}
        <Outside href="https://t.me/BotFather">@BotFather</Outside>, and choose a name.
      </>,
      'Copy the token that it answers with.',
    ],
    fields: [{ name: 'token', label: 'Bot token', placeholder: '123456:ABC…', isSecret: true }],
    optional: [apiRoot('https://api.telegram.org')],
  },
  slack: {
    pitch: 'An app in your workspace, and no open port.',
    steps: [
      <SlackManifest key="manifest" />,
      'Under Install App, install it, and copy the Bot User OAuth Token.',
      'Under Basic Information, generate an app-level token with the scope `connections:write`.',
    ],
    fields: [
      { name: 'token', label: 'Bot token', placeholder: 'xoxb-…', isSecret: true },
      { name: 'appToken', label: 'App-level token', placeholder: 'xapp-…', isSecret: true },
    ],
    optional: [apiRoot('https://slack.com/api')],
  },
  whatsapp: {
    pitch: 'Needs a business number, and a public address for Drover.',
    steps: [
      <>
        In <Outside href="https://developers.facebook.com/apps">Meta for Developers</Outside>, make an app
        with WhatsApp. Its API Setup shows the phone number ID.
      </>,
      'In Business Settings, give a system user the app and the WhatsApp account, and generate a lasting token with `whatsapp_business_messaging` and `whatsapp_business_management`.',
      'Under App settings → Basic, copy the app secret.',
    ],
    fields: [
      { name: 'phoneNumberId', label: 'Phone number ID' },
      { name: 'token', label: 'Access token', isSecret: true },
      { name: 'appSecret', label: 'App secret', isSecret: true },
    ],
    optional: [
      {
        ...{ name: 'template', label: 'Template', placeholder: 'name:en_US' },
        help: 'An approved one with no variables. After 24 hours without a message from you, it is all that WhatsApp lets Drover send. Meta may charge for it.',
      },
      apiRoot('https://graph.facebook.com/v25.0'),
    ],
  },
};
