// Slack: Socket Mode to hear, and the Web API to write.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Logger, LogLevel, SocketModeClient } from '@slack/socket-mode';
import {
  type ConversationsHistoryResponse,
  type KnownBlock,
  WebAPIHTTPError,
  WebAPIPlatformError,
  WebAPIRateLimitedError,
  WebAPIRequestError,
  WebClient,
  type WebClientOptions,
} from '@slack/web-api';
import type { Arrival } from '@/lib/channels';
import type { Failure, KnownChat, Letter, Listener, Messenger, Setup } from '../messenger';
import { escapeForSlack, slackRichText } from '../text/markup';
import { clip, textOf } from '../text/spans';
import { arrivalOf, arrivalOfMessage } from './slack-events';
import { SLACK_SCOPES } from './slack-manifest';
import { REQUEST_MS, type Wire } from './wire';

const PREVIEW_CHARS = 300;
/** Of a chat or a thread, when Drover looks for what it has missed. */
const LOOK_BACK = 200;
/** For that, before new events go first. Slack wants each acknowledged within three seconds. */
const HEAD_START_MS = 2000;

/** The libraries print payloads and a socket's ticket. What matters reaches the caller as an error. */
const quiet = (): void => undefined;
const logger: Logger = {
  ...{ debug: quiet, info: quiet, warn: quiet, error: quiet, setLevel: quiet, setName: quiet },
  getLevel: () => LogLevel.ERROR,
};

function failureOf(wire: Wire, error: unknown): Failure {
  if (error instanceof WebAPIRateLimitedError)
    return wire.failure('slowDown', 'Slack asks for a pause.', undefined, error.retryAfter * 1000);
  if (error instanceof WebAPIHTTPError)
    return wire.failure('unanswered', 'Slack gave no usable answer.', `HTTP ${error.statusCode}`);
  if (!(error instanceof WebAPIPlatformError))
    return wire.noAnswer(error instanceof WebAPIRequestError ? error.original : error);
  const said = error.data.error;
  if (/auth|token|account_inactive|missing_scope/.test(said))
    return wire.failure(
      'denied',
      "Slack has refused one of the tokens. Copy both from the app's settings again.",
      said,
    );
  if (/rate_?limit/.test(said)) return wire.failure('slowDown', 'Slack asks for a pause.', said, 30_000);
  // Slack says of these that a part of the work may have been done.
  if (/internal_error|fatal_error|service_unavailable|request_timeout/.test(said))
    return wire.failure('unanswered', 'Slack has trouble of its own.', said);
  if (/thread|cannot_reply/.test(said)) return wire.failure('threadGone', 'The thread is gone.', said);
  if (/channel_not_found|not_in_channel|is_archived|messages_tab_disabled/.test(said))
    return wire.failure('unreachable', 'The app may not write to you. Send it a message.', said);
  return wire.failure('refused', 'Slack has refused it.', said);
}

function formOf({ id, chatId, spans, buttons }: Letter): {
  channel: string;
  text: string;
  blocks: KnownBlock[];
} {
  const blocks: KnownBlock[] = [{ type: 'rich_text', block_id: id, elements: slackRichText(spans) }];
  const elements = buttons.map(({ label, value }) => ({
    ...{ type: 'button' as const, action_id: value, value },
    text: { type: 'plain_text' as const, text: label, emoji: false },
  }));
  if (elements.length > 0) blocks.push({ type: 'actions', elements });
  return { channel: chatId, blocks, text: escapeForSlack(clip(textOf(spans), PREVIEW_CHARS)) };
}

export function createMessenger(
  { settings, tokens: { token, appToken = '' } }: Setup,
  wire: Wire,
): Messenger {
  const { apiRoot = 'https://slack.com/api' } = settings;
  // The outbox does the retrying, since it outlives the server.
  const options = (): WebClientOptions => ({
    ...{ slackApiUrl: `${apiRoot}/`, retryConfig: { retries: 0 }, rejectRateLimitedCalls: true },
    ...{ timeout: REQUEST_MS, fetch: wire.fetch as WebClientOptions['fetch'] },
  });
  const web = new WebClient(token, { ...options(), logger });
  const asked = <Result>(request: Promise<Result>): Promise<Result> =>
    request.catch((error: unknown) => Promise.reject(failureOf(wire, error)));

  async function read(
    channel: string,
    sinceMs: number,
    ts?: string,
  ): Promise<ConversationsHistoryResponse['messages'] & {}> {
    const range = { channel, limit: LOOK_BACK, ...(sinceMs > 0 && { oldest: (sinceMs / 1000).toFixed(6) }) };
    const request = ts ? web.conversations.replies({ ...range, ts }) : web.conversations.history(range);
    return (await asked(request as Promise<ConversationsHistoryResponse>)).messages ?? [];
  }

  /** Slack gives an event up after a few minutes, but the chat still has the message. */
  async function missed(chatId: string, sinceMs: number): Promise<Arrival[]> {
    const isNew = (ts: string | undefined): boolean => Number(ts) * 1000 > sinceMs;
    const messages = await read(chatId, 0);
    for (const { ts } of messages.filter((message) => isNew(message.latest_reply)))
      messages.push(...(await read(chatId, sinceMs, ts)));
    return messages
      .flatMap((message) => (isNew(message.ts) && arrivalOfMessage(chatId, message)) || [])
      .sort((one, other) => one.writtenAtMs - other.writtenAtMs);
  }

  async function catchUp(listener: Listener, chat: KnownChat, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      try {
        return await listener.take(await missed(chat.chatId, chat.sinceMs));
      } catch (error) {
        const { kind, pauseMs } = error as Partial<Failure>;
        if (kind === 'slowDown') await sleep(pauseMs, undefined, { ref: false });
        // One chat that is closed to the app must not keep it from the others.
        else if (kind === 'unreachable' || kind === 'refused' || kind === 'threadGone') return;
        else throw error;
      }
    }
  }

  return {
    threadsOnMessages: true,

    async identify() {
      if (!token.startsWith('xoxb-') || !appToken.startsWith('xapp-'))
        throw wire.failure(
          'denied',
          "The bot's token starts with xoxb-, and the app-level token with xapp-.",
        );
      const {
        team_id: teamId = '',
        user_id: userId,
        user,
        team,
        response_metadata: more,
      } = await asked(web.auth.test());
      const lacking = SLACK_SCOPES.filter((scope) => more?.scopes && !more.scopes.includes(scope));
      if (lacking.length > 0)
        throw wire.failure('denied', `The app lacks ${lacking.join(', ')}. Add them, and install it again.`);
      await asked(new WebClient(appToken, { ...options(), logger }).apps.connections.open({}));
      const appId = /^xapp-\d+-(A\w+)-/.exec(appToken)?.[1];
      return {
        id: `${teamId} ${userId}`,
        name: `@${user} in ${team}`,
        link: appId ? `https://slack.com/app_redirect?app=${appId}&team=${encodeURIComponent(teamId)}` : null,
      };
    },

    async listen(_, listener, signal) {
      // Its own reconnecting throws where nobody can catch it.
      const socket = new SocketModeClient({
        ...{ appToken, logger, autoReconnectEnabled: false },
        ...{ dispatcher: wire.dispatcher, clientOptions: options() },
      });
      const ended = Promise.withResolvers<void>();
      const end = (): void => ended.resolve();
      // Before the first event, which would move the marks past what was missed.
      const chats = await listener.knownChats();
      const connected = asked(socket.start());
      const over = new AbortController();
      const caughtUp = connected.then(async () => {
        for (const chat of chats) await catchUp(listener, chat, over.signal);
        await listener.isConnected();
      });
      caughtUp.catch(ended.reject);
      let taking = connected.then(() =>
        Promise.race([caughtUp, sleep(HEAD_START_MS, undefined, { ref: false })]),
      );
      taking.catch(ended.reject);
      socket.on('slack_event', ({ body, ack }: { body: unknown; ack: () => Promise<void> }) => {
        taking = taking.then(() => listener.take([arrivalOf(body) ?? []].flat())).then(() => asked(ack()));
        taking.catch(ended.reject);
      });
      socket.on('disconnected', () => void connected.then(end, quiet));
      signal.addEventListener('abort', end);
      try {
        if (!signal.aborted) await ended.promise;
      } finally {
        end();
        over.abort();
        signal.removeEventListener('abort', end);
        void socket.disconnect();
      }
    },

    async nameOf(user) {
      const { real_name: real, name } = (await asked(web.users.info({ user }))).user ?? {};
      return real || name;
    },

    async send(letter) {
      const form = { ...formOf(letter), mrkdwn: false, unfurl_links: false, unfurl_media: false };
      const { threadId, isLoud } = letter;
      const request = threadId
        ? web.chat.postMessage({ ...form, thread_ts: threadId, reply_broadcast: isLoud })
        : web.chat.postMessage(form);
      return (await asked(request)).ts ?? '';
    },

    async find({ id, chatId, threadId }, sinceMs) {
      const messages = await read(chatId, sinceMs, threadId);
      return messages.find(({ blocks }) => blocks?.[0]?.block_id === id)?.ts;
    },

    async amend(letter, ts) {
      await asked(web.chat.update({ ...formOf(letter), ts, parse: 'none' }));
    },

    async acknowledge({ pressed, chatId, messageId }) {
      if (pressed === undefined)
        await asked(web.reactions.add({ channel: chatId, timestamp: messageId, name: 'eyes' }));
    },

    download({ ref }) {
      // The token goes along, and a shared file can be on any site.
      const url = URL.parse(ref);
      if (url?.origin === new URL(apiRoot).origin || url?.origin === 'https://files.slack.com')
        return wire.download(ref, { authorization: `Bearer ${token}` });
      return Promise.reject(wire.failure('refused', 'Slack does not hold this file. Upload it to the chat.'));
    },
  };
}
