// Messengers: an admin connects a bot, and each user pairs their own account with it.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { CHANNELS } from '../channels';
import { LIMITS } from '../limits';
import { id, nothing, ok, pageOf, timestamp } from './common';

const channelName = z.enum(CHANNELS);
const byName = z.object({ name: channelName });

const token = z
  .string()
  .trim()
  .min(1, 'must not be empty')
  .max(LIMITS.channelTokenChars)
  .regex(/^[\w:.|~+=-]*$/, 'has a space or another character that no token has. Copy it again');

const apiRoot = z
  .string()
  .trim()
  .max(LIMITS.channelTokenChars)
  .regex(/^https?:\/\/[^\s/?#@]+(\/[^\s?#]*)?$/i, 'must be an http or https URL with no login or query')
  .refine((url) => z.url().safeParse(url).success, 'is not a URL')
  .optional()
  .describe("In place of the service's own API, such as a relay's.");

const account = z.object({
  userId: id,
  username: z.string(),
  senderName: z.string().describe('What the messenger calls them.'),
  group: z.string().nullable().describe('The group that gets their notices. Null for the direct chat.'),
  problem: z.string().nullable().describe('Why they cannot be reached.'),
  createdAt: timestamp,
});
export type ChannelAccount = z.infer<typeof account>;

const channel = z.object({
  name: channelName,
  bot: z.string().describe('The name or number to write to.'),
  link: z.string().nullable().describe('Opens a chat with it.'),
  problem: z.string().nullable(),
  accounts: z.array(account).describe("Your own; for an admin, everyone's."),
  settings: z.record(z.string(), z.string()).describe('For an admin: those that are not secret.'),
  webhook: z
    .object({ url: z.string().nullable().describe('Null without --public-url.'), verifyToken: z.string() })
    .nullable()
    .describe('For an admin: what to give WhatsApp.'),
});
export type Channel = z.infer<typeof channel>;

const connect = {
  method: 'PUT',
  permission: 'server:admin',
  audit: 'channel.saved',
  output: channel,
} as const;
const own = { method: 'POST', permission: 'account:write', input: byName } as const;
const hook = { path: '/channels/whatsapp/webhook', permission: 'public' } as const;

export const channelActions = {
  'channels.list': defineAction({
    summary: 'List the messengers that are connected',
    method: 'GET',
    path: '/channels',
    permission: 'account:read',
    audit: READ_ONLY,
    input: nothing,
    output: pageOf(channel),
  }),
  'channels.telegram': defineAction({
    ...connect,
    summary: "Check a Telegram bot's token, and connect it",
    path: '/channels/telegram',
    input: z.object({ token: token.describe('From @BotFather.'), apiRoot }),
  }),
  'channels.slack': defineAction({
    ...connect,
    summary: "Check a Slack app's two tokens, and connect it",
    path: '/channels/slack',
    input: z.object({
      token: token.describe('The Bot User OAuth Token: xoxb-…'),
      appToken: token.describe('An app-level token with connections:write: xapp-…'),
      apiRoot,
    }),
  }),
  'channels.whatsapp': defineAction({
    ...connect,
    summary: "Check a WhatsApp business number's token, and connect it",
    path: '/channels/whatsapp',
    input: z.object({
      token: token.describe("A system user's, with whatsapp_business_messaging."),
      appSecret: token.describe('With which Meta signs the webhook.'),
      phoneNumberId: z
        .string()
        .trim()
        .regex(/^\d{1,30}$/, 'is not the id from API Setup, which has digits only and is not the number'),
      template: z
        .string()
        .trim()
        .max(LIMITS.nameChars)
        .regex(/^\w+(:\w+)?$/, 'must be a name, or name:language')
        .optional()
        .describe('An approved one with no variables, as name or name:language. Sent after 24 silent hours.'),
      apiRoot,
    }),
  }),
  'channels.slackManifest': defineAction({
    summary: 'Get the manifest from which Slack makes the app',
    method: 'GET',
    path: '/channels/slack/manifest',
    permission: 'server:admin',
    audit: READ_ONLY,
    input: nothing,
    output: z.object({ manifest: z.string(), url: z.string().describe('Opens Slack with it filled in.') }),
  }),
  'channels.delete': defineAction({
    summary: "Disconnect a messenger, and forget its tokens and everyone's pairing",
    method: 'DELETE',
    path: '/channels/:name',
    permission: 'server:admin',
    audit: 'channel.deleted',
    input: byName,
    output: ok,
  }),
  'channels.pair': defineAction({
    ...own,
    summary: 'Make a single-use code. Whoever sends it to the bot acts as you from then on',
    path: '/channels/:name/pairing',
    noKeys: true,
    audit: 'channel.code_created',
    output: z.object({
      code: z.string(),
      command: z.string().describe('What to send.'),
      link: z.string().nullable().describe('Opens the chat, with the code filled in where that is possible.'),
      expiresAt: timestamp,
    }),
  }),
  'channels.unpair': defineAction({
    ...own,
    summary: 'End a pairing',
    method: 'DELETE',
    path: '/channels/:name/pairing',
    audit: 'channel.unpaired',
    input: byName.extend({ userId: id.optional().describe("For an admin: someone else's.") }),
    output: ok,
  }),
  'channels.test': defineAction({
    ...own,
    summary: 'Queue a message to yourself',
    path: '/channels/:name/test',
    audit: 'channel.tested',
    output: ok,
  }),
  'channels.verifyWebhook': defineAction({
    ...hook,
    summary: "For Meta: confirm the address of WhatsApp's webhook",
    method: 'GET',
    audit: READ_ONLY,
    input: z.object({
      'hub.verify_token': z.string().max(LIMITS.channelTokenChars),
      'hub.challenge': z.string().regex(/^[\w-]{1,200}$/, 'is not a challenge'),
    }),
    output: { mediaType: 'text/plain; charset=utf-8' },
  }),
  'channels.receiveWebhook': defineAction({
    ...hook,
    summary: "For Meta: deliver WhatsApp's messages, signed in X-Hub-Signature-256",
    method: 'POST',
    upload: true,
    audit: { none: 'What a message does is recorded when it is done.' },
    input: nothing,
    output: ok,
  }),
};
