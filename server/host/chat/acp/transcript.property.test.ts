// Random updates, through the translator and into the host's own messages.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Transcript as Messages } from '../transcript';
import { Transcript } from './transcript';
import { CostMeter } from './usage';

const SEEDED = { seed: 6, numRuns: 300 };

/** Gives the messages as a viewer has them, from nothing but what it was sent. */
function translate(updates) {
  const seen = new Map();
  function show({ type, message, id, at, text }) {
    if (type === 'message') seen.set(message.id, structuredClone(message));
    else seen.get(id).text = seen.get(id).text.slice(0, at) + text;
  }
  const messages = new Messages('chat', 0, { show, keep: () => undefined });
  // Words that start with b look like the echo of an error.
  const transcript = new Transcript(messages, '/shop', 'b');
  for (const [sessionId, update] of updates)
    if (sessionId === 'main' || transcript.knows(sessionId)) transcript.take(sessionId, update);
  transcript.endTurn();
  messages.turnOver('done', null);
  return [...seen.values()];
}

const piece = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\n', 'é', '🐑'), maxLength: 4 });
const text = (text) => ({ type: 'text', text });
const session = fc.constantFrom('main', 'main', 'one', 'two', 'three');
const chunk = fc.record({
  sessionUpdate: fc.constantFrom('agent_message_chunk', 'agent_thought_chunk'),
  content: piece.map(text),
  messageId: fc.constantFrom(undefined, null, 'x', 'y'),
});
const callId = fc.constantFrom('1', '2', '3');
const call = fc.record(
  {
    sessionUpdate: fc.constantFrom('tool_call', 'tool_call_update'),
    toolCallId: callId,
    title: fc.option(piece),
    kind: fc.constantFrom('execute', 'edit', 'other', 'new', null),
    status: fc.constantFrom('pending', 'in_progress', 'completed', 'failed', null),
    rawInput: fc.jsonValue({ maxDepth: 1 }),
    rawOutput: fc.jsonValue({ maxDepth: 1 }),
    _meta: callId.map((parentToolUseId) => ({ claudeCode: { parentToolUseId } })),
  },
  { requiredKeys: ['sessionUpdate', 'toolCallId'] },
);
const subagent = fc.record({
  sessionUpdate: fc.constant('subagent_update'),
  sessionId: session,
  state: fc.option(fc.record({ state: fc.constantFrom('running', 'idle') })),
});
const plan = fc.constant({ sessionUpdate: 'plan', entries: [{ content: 'Do', status: 'pending' }] });
const anyUpdates = fc.array(fc.tuple(session, fc.oneof(chunk, call, subagent, plan)), {
  maxLength: 40,
  size: 'max',
});

test("the agent's words come out once and in order, whatever comes between them", () => {
  const letters = (texts) => texts.join('').replace(/\s/g, '');
  const property = fc.property(anyUpdates, (updates) => {
    const messages = translate(updates).filter(({ parentId }) => !parentId);
    for (const [role, kind] of [
      ['assistant', 'agent_message_chunk'],
      ['thinking', 'agent_thought_chunk'],
    ]) {
      const sent = updates.filter(([id, { sessionUpdate }]) => id === 'main' && sessionUpdate === kind);
      expect(letters(messages.filter((one) => one.role === role).map(({ text }) => text))).toBe(
        letters(sent.map(([, { content }]) => content.text)),
      );
    }
  });
  fc.assert(property, SEEDED);
});

test('messages make a tree under earlier tool calls, with one card for each call and no blank text', () => {
  const property = fc.property(anyUpdates, (updates) => {
    const messages = translate(updates);
    for (const [at, { role, text, parentId }] of messages.entries()) {
      if (parentId) expect(messages.slice(0, at).find(({ id }) => id === parentId)?.role).toBe('tool');
      if (role === 'assistant' || role === 'thinking') expect(text.trim()).not.toBe('');
    }
    const own = updates.filter(([id, { toolCallId }]) => id === 'main' && toolCallId);
    expect(translate(own)).toHaveLength(new Set(own.map(([, { toolCallId }]) => toolCallId)).size);
  });
  fc.assert(property, SEEDED);
});

test("a command's output is the same, sent in pieces or whole each time, and repeated at the end or not", () => {
  const property = fc.property(fc.array(piece), fc.boolean(), fc.boolean(), (pieces, inPieces, repeats) => {
    const whole = (count) => ({
      content: [{ type: 'content', content: text(pieces.slice(0, count).join('')) }],
    });
    const updates = [
      ...pieces.map((data, at) =>
        inPieces ? { _meta: { terminal_output_delta: { data } } } : whole(at + 1),
      ),
      { status: 'completed', ...(repeats && whole(pieces.length)) },
    ].map((fields) => ['main', { sessionUpdate: 'tool_call_update', toolCallId: '1', ...fields }]);
    expect(translate(updates)).toMatchObject([{ status: 'done', text: pieces.join('') }]);
  });
  fc.assert(property, SEEDED);
});

test('a running cost adds up to its last figure, across any restarts of the agent', () => {
  const figures = fc.array(fc.record({ spent: fc.nat(50), restarts: fc.boolean() }));
  const property = fc.property(figures, (steps) => {
    const mark = {};
    let [meter, total] = [new CostMeter(mark), 0];
    for (const { spent, restarts } of steps) {
      if (restarts) meter = new CostMeter(mark);
      expect(meter.added((total += spent))).toBe(spent);
    }
  });
  fc.assert(property, SEEDED);
});

test('each figure adds what was spent, also when a crash loses what the agent had not saved', () => {
  const figure = fc.record({ spent: fc.nat(5), after: fc.constantFrom('nothing', 'exit', 'crash') });
  const property = fc.property(fc.array(figure), (steps) => {
    const mark = {};
    let [meter, total, saved] = [new CostMeter(mark), 0, 0];
    for (const { spent, after } of steps) {
      expect(meter.added((total += spent + 1))).toBe(spent + 1);
      if (after === 'nothing') continue;
      if (after === 'crash') meter.rewind();
      total = saved = after === 'crash' ? saved : total;
      meter = new CostMeter(mark);
    }
  });
  fc.assert(property, SEEDED);
});
