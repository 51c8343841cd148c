// The messengers that Drover speaks, and the one form of what goes to and comes from them.

export const CHANNELS = ['telegram', 'slack', 'whatsapp'] as const;
export type ChannelName = (typeof CHANNELS)[number];

export const CHANNEL_TITLES: Record<ChannelName, string> = {
  telegram: 'Telegram',
  slack: 'Slack',
  whatsapp: 'WhatsApp',
};

/** What a command starts with. Slack keeps the slash for itself. */
export const COMMAND_MARKS: Record<ChannelName, string> = { telegram: '/', slack: '!', whatsapp: '/' };

export interface Span {
  text: string;
  style?: 'bold' | 'code' | 'block';
}

export interface Choice {
  label: string;
  decision: 'allow' | 'deny';
  answer?: string;
}

export interface RemoteFile {
  /** What the service needs to hand it over. */
  ref: string;
  name: string;
  size?: number;
}

/** What a person has sent or pressed. All ids are the service's. */
export interface Arrival {
  /** The same in a repeated delivery. */
  key: string;
  senderId: string;
  senderName: string;
  chatId: string;
  chatKind: 'direct' | 'group' | 'forum';
  chatTitle?: string;
  threadId?: string;
  /** For a press, that of the press. */
  messageId: string;
  replyTo?: string;
  writtenAtMs: number;
  text: string;
  files: RemoteFile[];
  /** The value of the button. */
  pressed?: string;
}
