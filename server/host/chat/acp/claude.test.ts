// One real agent over the protocol. `npm run test:agents` holds the others to the same checks, and to more.
import { beforeAll, expect, test } from 'vitest';
import { CHAT_CHECKS } from '@/e2e/agents/chat-checks';
import { openShop } from '@/e2e/agents/trial';
import { useChats } from '@/e2e/support/chats';

const { drover, script } = useChats({ withClaude: true });
let trial;
beforeAll(async () => void (trial = await openShop(drover, script, 'claude', 'chat')));

test.each([
  'Prompt',
  'Asks before a command',
  'Asks before an edit',
  'Obeys a denial',
  'Steer',
  'Abort',
  'Fork',
  'Resume',
  'Model error, then retry',
  'Rate limit, then retry',
  'Cut stream, then retry',
  'Crash, then retry',
])('Claude Code: %s', async (row) => {
  // A check throws at a fault, and gives a value for what the agent does not do.
  expect(await CHAT_CHECKS[row](trial)).toBeUndefined();
});
