import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrange } from './rows';
import { EMPTY, textOf, withPage, withUpdate } from './thread';

const QUEUED_ORDER = 1e9;
const RUNS = { seed: 6, numRuns: 500 };

const step = fc.record({
  does: fc.constantFrom(
    'begin',
    'begin',
    'queue',
    'send',
    'append',
    'append',
    'append',
    'rewrite',
    'replace',
    'end',
  ),
  pick: fc.nat(3),
  text: fc.string({ unit: fc.constantFrom('a', 'b'), minLength: 1, maxLength: 3 }),
});
const steps = fc.array(step, { minLength: 10, maxLength: 60 });

/** A server's life: each update, and the messages as they were before the first and after each. */
function history(plan) {
  const [updates, states] = [[], [[]]];
  for (const [index, { does, pick, text }] of plan.entries()) {
    const now = states.at(-1);
    const among = (status) => now.filter((each) => each.status === status);
    const old = among(does === 'send' ? 'queued' : 'running').at(pick);
    const fresh = { id: `m${index}`, revision: 1, text, order: index + 1, status: 'running' };
    const changes = {
      send: { order: index + 1, status: 'done' },
      replace: { text },
      end: { status: 'done' },
    };
    let message = does === 'queue' ? { ...fresh, order: QUEUED_ORDER + index, status: 'queued' } : fresh;
    if (old && does in changes) message = { ...old, ...changes[does], revision: old.revision + 1 };
    if (old && (does === 'append' || does === 'rewrite')) {
      const kept = does === 'append' ? old.text : '';
      message = { ...old, text: kept + text };
      updates.push({ type: 'delta', id: old.id, at: kept.length, text });
    } else updates.push({ type: 'message', message });
    states.push([...now.filter(({ id }) => id !== message.id), message].sort((a, b) => a.order - b.order));
  }
  return { updates, states };
}

function pageBefore(messages, cursor, limit) {
  const before = messages.filter(({ order }) => order < Number(cursor ?? Infinity));
  const items = before.slice(-limit);
  return { items, turns: [], nextCursor: before.length > limit ? String(items[0].order) : null };
}

const shown = (thread) => thread.messages.map((message) => ({ ...message, text: textOf(thread, message) }));

test('however reads and updates overtake each other, the end is what the server has', () => {
  // A read is answered `ahead` updates after it is sent, and arrives `during` updates after it is sent.
  const read = fc.record({
    wait: fc.nat(8),
    ahead: fc.nat(8),
    during: fc.nat(8),
    limit: fc.integer({ min: 1, max: 5 }),
  });
  fc.assert(
    fc.property(steps, fc.array(read, { minLength: 1, maxLength: 6 }), (plan, reads) => {
      const { updates, states } = history(plan);
      let [thread, heard, served] = [undefined, 0, 0];
      function hear(amount) {
        const some = updates.slice(heard, (heard += amount));
        if (thread) thread = some.reduce(withUpdate, thread);
        return some;
      }
      function readOlder({ wait, ahead, during, limit }) {
        hear(wait);
        served = Math.min(Math.max(served, heard + ahead), updates.length);
        const page = pageBefore(states[served], thread?.older, limit);
        const meanwhile = hear(during);
        thread = meanwhile.reduce(withUpdate, withPage(thread ?? EMPTY, 'older', page));
      }
      for (const each of reads) if (thread?.older !== null) readOlder(each);
      hear(updates.length);
      while (thread.older !== null) readOlder({ wait: 0, ahead: 0, during: 0, limit: 5 });
      expect(shown(thread)).toEqual(states.at(-1));
      expect(thread.gaps).toEqual([]);
    }),
    RUNS,
  );
});

test('a missed delta is noticed at the next one, and never leaves a hole in the text', () => {
  let noticed = 0;
  fc.assert(
    fc.property(steps, fc.nat(), (plan, pick) => {
      const { updates, states } = history(plan.filter(({ does }) => does !== 'rewrite'));
      const deltas = updates.filter(({ type }) => type === 'delta');
      const lost = deltas[pick % deltas.length];
      fc.pre(lost !== undefined);
      const thread = updates.filter((update) => update !== lost).reduce(withUpdate, EMPTY);
      const later = updates
        .slice(updates.indexOf(lost) + 1)
        .filter((each) => (each.message ?? each).id === lost.id);
      const isOwed = later.length > 0 && later.every(({ type }) => type === 'delta');
      noticed += Number(isOwed);
      expect(thread.gaps).toEqual(isOwed ? [lost.id] : []);
      for (const [index, { text }] of shown(thread).entries())
        expect(states.at(-1)[index].text.startsWith(text)).toBe(true);
    }),
    RUNS,
  );
  expect(noticed).toBeGreaterThan(20);
});

test('a token leaves the list of messages as it is', () => {
  const message = { id: 'a', order: 1, revision: 1, status: 'running', text: 'He' };
  const before = withUpdate(EMPTY, { type: 'message', message });
  const after = withUpdate(before, { type: 'delta', id: 'a', at: 2, text: 'llo' });
  expect(after.messages).toBe(before.messages);
  expect(textOf(after, message)).toBe('Hello');
});

test('a subagent is nested under its call, but not its open question, nor when the call is not loaded', () => {
  const of = (id, role, more) => ({ id, role, status: 'done', turnId: 't', parentId: null, ...more });
  const approval = { kind: 'command', toolMessageId: 'run', decision: null };
  const messages = [
    of('stray', 'assistant', { parentId: 'earlier' }),
    of('agent', 'tool'),
    of('said', 'assistant', { parentId: 'agent' }),
    of('run', 'tool', { parentId: 'agent' }),
    of('ask', 'approval', { parentId: 'agent', status: 'running', approval }),
  ];
  function ids(list, turn) {
    const { rows, children, lastErrorId } = arrange({
      messages: list,
      turns: { t: { id: 't', ...turn } },
      newer: null,
    });
    return [rows.map(({ id }) => id), children.get('agent').map(({ id }) => id), lastErrorId];
  }
  expect(ids(messages, { status: 'running' })).toEqual([['stray', 'agent', 'ask'], ['said'], undefined]);
  const answered = messages.with(-1, {
    ...messages.at(-1),
    status: 'done',
    approval: { ...approval, decision: 'allow' },
  });
  expect(ids(answered, { status: 'failed' })).toEqual([['stray', 'agent', 't'], ['said', 'run'], 't']);
});
