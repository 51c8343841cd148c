// A chat on the page, the lines of its model, and a past to give it.
import { randomUUID } from 'node:crypto';
import type { Page } from '@playwright/test';
import type { Drover } from '../support/drover';
import { until } from '../support/until';
import { connectToDatabase } from './role';

export const conversation = (page: Page) => page.getByRole('log', { name: 'Conversation' });
export const messageBox = (page: Page) => page.getByRole('textbox', { name: 'Message' });
export const card = (page: Page, name: string) =>
  conversation(page).getByRole('group', { name, exact: true });
export const said = (page: Page, role: string) => conversation(page).locator(`[data-role=${role}]`);

export async function say(page: Page, text: string, key = 'Enter') {
  await messageBox(page).fill(text);
  await messageBox(page).press(key);
}

/** Two models with prices, which think and see. pi leaves a retry to the user. */
export function offerModels(drover: Drover, model, ids = ['model', 'other']) {
  const cost = { input: 3, output: 15, cacheRead: 0, cacheWrite: 0 };
  const models = ids.map((id) => ({
    id,
    cost,
    reasoning: true,
    input: ['text', 'image'],
    contextWindow: 128_000,
  }));
  const scripted = { baseUrl: `${model.url}/v1`, api: 'openai-completions', apiKey: 'dummy', models };
  drover.write('.pi/agent/models.json', JSON.stringify({ providers: { scripted } }));
  drover.write(
    '.pi/agent/settings.json',
    JSON.stringify({
      defaultProvider: 'scripted',
      defaultModel: ids[0],
      retry: { enabled: false },
      compaction: { keepRecentTokens: 1 },
    }),
  );
}

/** Given `prompt`, the model gives these answers in turn. All but the last have a `call: [tool, arguments]`. */
export function scriptSteps(model, prompt: string, steps) {
  const ids = steps.map(() => randomUUID());
  for (const [index, { call, ...answer }] of [...steps.entries()].reverse()) {
    const calls = call && {
      toolCalls: [{ id: ids[index], name: call[0], arguments: JSON.stringify(call[1]) }],
    };
    model.on(
      { userMessage: prompt, ...(index > 0 && { toolCallId: ids[index - 1] }) },
      { ...answer, ...calls },
    );
  }
}

/** A chat whose record holds these turns, each a list of messages. `under` is the index of a subagent's call. */
export async function chatWithPast(drover: Drover, fields, past) {
  const session = await drover.session(undefined, { kind: 'chat', ...fields });
  await until(
    'the agent to start',
    async () => (await drover.api.call('chats.get', { id: session.id })).offers,
  );
  const [turns, messages] = [[], []];
  const sql = connectToDatabase(drover);
  for (const list of past) {
    const turn = { id: randomUUID(), session_id: session.id, parent_id: turns.at(-1)?.id ?? null };
    turns.push({ ...turn, title: list[0].text, status: 'done', started_at: new Date(), duration_ms: 1200 });
    const ids = list.map(() => randomUUID());
    for (const [index, { role, text = '', under, ...details }] of list.entries()) {
      const place = {
        session_id: session.id,
        turn_id: turn.id,
        parent_id: ids[under] ?? null,
        order: messages.length + 1,
      };
      messages.push({
        id: ids[index],
        ...place,
        revision: 1,
        role,
        status: 'done',
        text,
        details: sql.json(details),
      });
    }
  }
  for (const [table, rows] of Object.entries({ turns, messages }))
    for (let at = 0; at < rows.length; at += 1000)
      await sql`insert into ${sql(table)} ${sql(rows.slice(at, at + 1000))}`;
  await sql`update chats set last_order = ${messages.length} where session_id = ${session.id}`;
  await sql`analyze turns, messages`;
  await sql.end();
  // This also puts the agent to sleep, so that the host reads the new end of the chat.
  await drover.api.call('chats.move', { id: session.id, turnId: turns.at(-1).id });
  return session;
}

/** Five messages to a turn, the last of which says "Answer N." */
export function ordinaryPast(messages: number) {
  const command = { name: 'bash', kind: 'command', title: 'npm test', input: 'npm test', diffs: [] };
  const diffs = [{ path: 'cart.js', oldText: 'let sum = 0;\n', newText: 'let sum = 1;\n' }];
  return Array.from({ length: messages / 5 }, (_, index) => [
    { role: 'user', text: `Question ${index + 1}.` },
    { role: 'thinking', text: 'The sum starts in the wrong place.' },
    { role: 'tool', tool: { name: 'edit', kind: 'edit', title: 'cart.js', input: '{}', diffs } },
    { role: 'tool', tool: command, text: '12 passed\n' },
    {
      role: 'assistant',
      text: `- The sum starts at **one**.\n- \`npm test\` passes.\n\nAnswer ${index + 1}.`,
    },
  ]);
}
