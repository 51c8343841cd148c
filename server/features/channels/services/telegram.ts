// Telegram's Bot API, with long polling.
import { setTimeout as sleep } from 'node:timers/promises';
// Its build for Node brings node-fetch, which is not needed and prints a warning.
import { Api, type ApiClientOptions, GrammyError, HttpError } from 'grammy/web';
import type { RequestInit } from 'undici';
import { COMMAND_HELP } from '../in/command-line';
import type { Failure, Letter, Messenger, Setup } from '../messenger';
import { telegramEntities } from '../text/markup';
import { clip, textOf } from '../text/spans';
import { arrivalOf } from './telegram-updates';
import { REQUEST_MS, type Wire } from './wire';

const POLL_SECONDS = 30;
/** For a relay that answers a long poll at once. */
const SHORTEST_POLL_MS = 200;
/** After a quiet week the next update's id is random, and an old offset could confirm it unseen. */
const OFFSET_MS = 3600_000;
const TOPIC_CHARS = 128;

type Signal = Parameters<Api['getMe']>[0];

function failureOf(wire: Wire, error: unknown): Failure {
  if (!(error instanceof GrammyError)) return wire.noAnswer(error instanceof HttpError ? error.error : error);
  const { error_code: status, description: said, parameters } = error;
  if (status === 429)
    return wire.failure('slowDown', 'Telegram asks for a pause.', said, (parameters.retry_after ?? 5) * 1000);
  if (status === 401 || status === 404)
    return wire.failure('denied', 'Telegram does not know this token. Get it from @BotFather again.', said);
  if (status === 409)
    return wire.failure(
      'passing',
      "Another program takes this bot's messages. Give Drover its own bot.",
      said,
    );
  // A gateway that has given up waiting has passed the request on.
  if (status >= 500)
    return wire.failure(status === 504 ? 'unanswered' : 'passing', 'Telegram has trouble of its own.', said);
  if (/thread not found|TOPIC_(DELETED|CLOSED)/i.test(said))
    return wire.failure('threadGone', 'The topic is closed or gone.', said);
  if (status === 403 || parameters.migrate_to_chat_id || /chat not found|rights to send/i.test(said))
    return wire.failure(
      'unreachable',
      'The bot may not write there. Send it /here where you want notices.',
      said,
    );
  return wire.failure('refused', 'Telegram has refused it.', said);
}

export function createMessenger({ settings, tokens: { token } }: Setup, wire: Wire): Messenger {
  const { apiRoot = 'https://api.telegram.org' } = settings;

  function fetch(url: string, init: RequestInit): ReturnType<Wire['fetch']> {
    const limit = AbortSignal.timeout(REQUEST_MS + (url.endsWith('/getUpdates') ? POLL_SECONDS * 1000 : 0));
    return wire.fetch(url, { ...init, signal: AbortSignal.any([limit, init.signal ?? limit]) });
  }

  const api = new Api(token, { apiRoot, fetch: fetch as unknown as ApiClientOptions['fetch'] });
  const asked = <Result>(request: Promise<Result>): Promise<Result> =>
    request.catch((error: unknown) => Promise.reject(failureOf(wire, error)));

  const formOf = ({ spans, buttons }: Letter): Parameters<Api['editMessageText']>[3] => {
    const keys = buttons.map(({ label, value }) => ({ text: label, callback_data: value }));
    return {
      entities: telegramEntities(spans),
      // A preview would have Telegram fetch any address that an agent writes.
      link_preview_options: { is_disabled: true },
      ...(keys.length > 0 && {
        reply_markup: { inline_keyboard: keys.length > 2 ? keys.map((key) => [key]) : [keys] },
      }),
    };
  };

  return {
    async identify() {
      const { id, username } = await asked(api.getMe());
      if (!id) throw wire.failure('refused', "This is not Telegram's Bot API. Check the API's address.");
      return { id: `${id}`, name: `@${username}`, link: `https://t.me/${encodeURIComponent(username)}` };
    },

    async listen(bot, listener, signal) {
      let next: { offset: number; atMs: number } | undefined;
      // The first poll answers at once, which shows that the bot works.
      for (let timeout = 0; !signal.aborted; timeout = POLL_SECONDS) {
        const startMs = Date.now();
        const offset = next && startMs - next.atMs < OFFSET_MS ? next.offset : undefined;
        const wanted = { offset, timeout, allowed_updates: ['message', 'callback_query'] as const };
        const updates = await asked(api.getUpdates(wanted, signal as Signal));
        await listener.take(updates.flatMap((update) => arrivalOf(bot, update) ?? []));
        const last = updates.at(-1);
        if (last) next = { offset: last.update_id + 1, atMs: Date.now() };
        // Only a poll that has lasted shows that no other program cuts in.
        if (timeout > 0 || last) await listener.isConnected();
        if (timeout === 0) {
          const menu = COMMAND_HELP.map(({ name, does }) => ({ command: name, description: does }));
          // The commands work without their menu.
          api.setMyCommands(menu).catch(() => undefined);
        } else if (!last) await sleep(Math.max(0, startMs + SHORTEST_POLL_MS - Date.now()));
      }
    },

    async send(letter) {
      const { chatId, threadId, spans } = letter;
      const form = { ...formOf(letter), ...(threadId && { message_thread_id: Number(threadId) }) };
      return `${(await asked(api.sendMessage(Number(chatId), textOf(spans), form))).message_id}`;
    },

    async amend(letter, messageId) {
      const [chatId, text] = [Number(letter.chatId), textOf(letter.spans)];
      await asked(api.editMessageText(chatId, Number(messageId), text, formOf(letter)));
    },

    async openThread(chatId, title) {
      try {
        return `${(await api.createForumTopic(Number(chatId), clip(title, TOPIC_CHARS))).message_thread_id}`;
      } catch (error) {
        const failure = failureOf(wire, error);
        if (failure.kind === 'refused') return undefined;
        throw failure;
      }
    },

    async acknowledge({ pressed, chatId, messageId }) {
      await asked(
        pressed === undefined
          ? api.setMessageReaction(Number(chatId), Number(messageId), [{ type: 'emoji', emoji: '👀' }])
          : api.answerCallbackQuery(messageId),
      );
    },

    async download({ ref }) {
      const { file_path: path = '' } = await asked(api.getFile(ref));
      return wire.download(`${apiRoot}/file/bot${token}/${path}`);
    },
  };
}
