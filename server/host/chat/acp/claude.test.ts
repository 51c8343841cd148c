// One real agent over the protocol. `npm run test:agents` holds the others to the same checks, and to more.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CHAT_CHECKS } from '@/e2e/agents/chat-checks';
import { startTrial } from '@/e2e/agents/trial';

let trial;
// The first run downloads the agent.
beforeAll(async () => void (trial = await startTrial('claude', 'chat')), 600_000);
afterAll(() => trial?.stop());

test.each([
  'Prompt',
  'Asks before a command',
  'Asks before an edit',
  'Obeys a denial',
  'Steer',
  'Abort',
  'Fork',
  'Resume',
])('Claude Code: %s', async (row) => {
  // A check throws at a fault, and gives a value for what the agent does not do.
  expect(await CHAT_CHECKS[row](trial)).toBeUndefined();
});
