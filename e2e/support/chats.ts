// Chats with the real pi and a scripted model, as the Vitest files use them.
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { addAgent } from '../agents/add-agent';
import { install, INSTALL_LIMIT_MS } from '../agents/install';
import { SUBJECTS } from '../agents/subjects';
import { chatHandle } from './chat-handle';
import type { DroverOptions } from './drover';
import { Script } from './script';
import { useDrover } from './suite';
import { openSocket } from './viewer';

export { heldAnswer } from './script';

/** In dollars: what one answer of the script costs with the model `priced`. */
export const ANSWER_COST = 0.00375;

/** Claude Code's tool calls, as answers of the script: `claude.run(command)`, `...claude.edit(path, from, to)`. */
export const { claude } = SUBJECTS;

/** With `withClaude`, a chat can also have `agent: 'claude'`: the real Claude Code, over ACP. */
export function useChats({ withClaude, ...options }: DroverOptions & { withClaude?: boolean } = {}) {
  const script = new Script();
  if (withClaude) beforeAll(async () => void (await install('everyday')), INSTALL_LIMIT_MS);
  const drover = useDrover(options, async (drover) => {
    await script.start();
    if (withClaude) await addAgent(drover, script);
    const cost = { input: 3, output: 15, cacheRead: 0, cacheWrite: 0 };
    const models = [{ id: 'priced', cost, reasoning: true, input: ['text', 'image'] }, { id: 'plain' }];
    const scripted = { baseUrl: `${script.mock.url}/v1`, api: 'openai-completions', apiKey: 'dummy', models };
    drover.write('.pi/agent/models.json', JSON.stringify({ providers: { scripted } }));
    const settings = {
      ...{ defaultProvider: 'scripted', defaultModel: 'priced' },
      retry: { maxRetries: 1, baseDelayMs: 1, provider: { maxRetries: 0 } },
      compaction: { keepRecentTokens: 1 },
    };
    drover.write('.pi/agent/settings.json', JSON.stringify(settings));
  });
  afterAll(() => script.mock.stop());
  const { call } = drover.api;

  function handle(id: string) {
    return {
      ...chatHandle(drover, id),
      async follow() {
        const socket = await openSocket(drover.url, { auth: { token: drover.token } });
        onTestFinished(() => void socket.close());
        const updates = [];
        socket.on('chat:update', ({ update }) => updates.push(update));
        await socket.emitWithAck('chat:follow', { sessionId: id });
        return updates;
      },
    };
  }

  const start = async (fields = {}) =>
    handle((await drover.session(undefined, { kind: 'chat', ...fields })).id);
  const inbox = async (id: string) =>
    (await call('inbox.list', {})).items.filter(({ sessionId }) => sessionId === id);
  return { drover, call, script, start, handle, inbox };
}
