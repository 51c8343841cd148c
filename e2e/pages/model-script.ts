// Lines for the scripted model to follow.
import { randomUUID } from 'node:crypto';
import type { LLMock } from '@copilotkit/aimock';

/** Given `prompt`, the model makes one edit and then says `reply`. */
export function scriptEdit(model: LLMock, prompt: string, { path, from, to }, reply: string, pace = {}) {
  const id = randomUUID();
  const input = JSON.stringify({ path, edits: [{ oldText: from, newText: to }] });
  model.on({ userMessage: prompt, toolCallId: id }, { content: reply }, pace);
  model.on({ userMessage: prompt }, { toolCalls: [{ id, name: 'edit', arguments: input }] });
}

/** Given `prompt`, the model answers for longer than any test runs. */
export function scriptEndlessAnswer(model: LLMock, prompt: string) {
  model.on(
    { userMessage: prompt },
    { content: 'Let me think. '.repeat(5000) },
    { latency: 200, chunkSize: 8 },
  );
}

/** What the person said, as the model last saw it. */
export function promptsSeen(model: LLMock) {
  const { messages } = model.getLastRequest().body;
  const textOf = (content) =>
    typeof content === 'string' ? content : content.map(({ text }) => text).join('');
  return messages.filter(({ role }) => role === 'user').map(({ content }) => textOf(content));
}
