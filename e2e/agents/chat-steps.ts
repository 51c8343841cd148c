// What the checks of a chat have in common.
import assert from 'node:assert/strict';
import type { ChatHandle } from '../support/chat-handle';
import { until } from '../support/until';
import type { Trial } from './trial';

/** A turn that must end well. */
export async function say(chat: ChatHandle, prompt: string, more = {}) {
  const { turn, reply } = await chat.ask(prompt, more);
  assert.equal(turn!.status, 'done', turn!.error ?? undefined);
  return { turn: turn!, reply };
}

/** A turn in which `decide` answers all that the agent asks. By default it allows. */
export async function attend(
  { drover, chat: shared }: Trial,
  prompt: string,
  decide: (approval) => object | void = () => undefined,
  given?: ChatHandle,
) {
  const chat = given ?? (await shared());
  const asked = [];
  const answered = say(chat, prompt);
  let ended = false;
  answered.finally(() => (ended = true)).catch(() => undefined);
  await until('the turn to end', async () => {
    for (const approval of (await drover.api.call('approvals.list', { sessionId: chat.id })).items) {
      asked.push(approval);
      await drover.api.call('approvals.decide', { id: approval.id, decision: 'allow', ...decide(approval) });
    }
    return ended;
  });
  const { turn, reply } = await answered;
  const messages = (await chat.messages({ latest: true })).filter(({ turnId }) => turnId === turn.id);
  return { turn, reply, asked, messages };
}

export async function abilitiesOf(chat: ChatHandle) {
  return (await until('the agent to start', async () => (await chat.get()).offers)).abilities;
}

/** Shows how a failed check left the chat, and frees it for the next. */
export async function recover({ drover, chat: shared }: Trial) {
  const chat = await shared();
  console.error((await chat.lines({ latest: true })).slice(-6).map((line) => line.slice(0, 500)));
  await drover.api.call('chats.abort', { id: chat.id });
}
