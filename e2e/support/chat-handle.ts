// One chat, as a test asks and waits for it. It needs no test runner.
import type { Drover } from './drover';
import { until } from './until';

export type ChatHandle = ReturnType<typeof chatHandle>;

export function chatHandle(drover: Drover, id: string) {
  const { call } = drover.api;
  const messages = async (more = {}) => (await call('chats.messages', { id, limit: 200, ...more })).items;
  const get = () => call('chats.get', { id });
  return {
    id,
    get,
    messages,
    /** Waits for the end of its turn. */
    ask: (text: string, more = {}) =>
      call('sessions.prompt', { id, text, wait: true, timeoutSeconds: 50, ...more }),
    send: async (text: string, more = {}) => (await call('sessions.prompt', { id, text, ...more })).message!,
    lines: async (more = {}) =>
      (await messages(more)).map(
        ({ role, status, text, tool }) =>
          `${role}${status === 'done' ? '' : ` ${status}`}: ${tool?.title ?? text}`,
      ),
    pending: () =>
      until('an approval', async () => (await call('approvals.list', { sessionId: id })).items[0]),
    settled: () => until('the turn to end', () => get().then((chat) => !chat.busy && chat)),
    writing: () =>
      until('an answer to begin', async () =>
        (await messages()).find(({ role, status }) => role === 'assistant' && status === 'running'),
      ),
  };
}
