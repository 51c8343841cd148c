import { Terminal } from '@xterm/headless';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createScreenFeed } from './screen-feed';

const parsed = (terminal, data = '') => new Promise((resolve) => terminal.write(data, resolve));

function screenOf(terminal) {
  const buffer = terminal.buffer.active;
  const lines = Array.from({ length: buffer.length }, (_, row) =>
    buffer.getLine(row).translateToString(true),
  );
  return { lines, cols: terminal.cols, rows: terminal.rows, cursor: [buffer.cursorX, buffer.cursorY] };
}

function viewer() {
  const state = { reading: false, acknowledged: 0, timers: new Set() };
  const emulator = new Terminal({ logLevel: 'off', allowProposedApi: true });
  const feed = createScreenFeed({
    emulator,
    acknowledge: (length) => (state.acknowledged += length),
    schedule: (task) => (state.timers.add(task), () => state.timers.delete(task)),
    isReading: () => state.reading,
    onSnapshotShown: () => {},
  });
  async function settle() {
    await parsed(emulator);
    for (const task of [...state.timers]) task();
  }
  return { state, emulator, feed, settle };
}

it('ends on the last snapshot and the output after it, with everything acknowledged once', async () => {
  // Output may stop inside a sequence; a snapshot never does.
  const text = (...pieces) =>
    fc.string({ unit: fc.constantFrom('ab', '界', '\r\n', '\x1b[2;3H', '\x1b[?1049h', ...pieces) });
  const snapshot = fc.record({
    cols: fc.integer({ min: 4, max: 12 }),
    rows: fc.integer({ min: 2, max: 5 }),
    data: text(),
  });
  const step = fc.oneof(snapshot, text('\x1b[', '\x1b]0;title'), fc.boolean(), fc.constant(null));

  await fc.assert(
    fc.asyncProperty(snapshot, fc.array(step), async (first, steps) => {
      const { state, emulator, feed, settle } = viewer();
      let expected = first;
      let sent = 0;
      for (const next of [first, ...steps]) {
        if (next === null) await settle();
        else if (typeof next === 'boolean') {
          state.reading = next;
          if (!next) feed.release();
        } else if (typeof next === 'string') {
          feed.output(next);
          expected = { ...expected, data: expected.data + next };
          sent += next.length;
        } else {
          feed.snapshot(next);
          expected = next;
          sent += next.data.length;
        }
      }
      feed.release();
      await settle();

      const fresh = new Terminal({
        logLevel: 'off',
        allowProposedApi: true,
        cols: expected.cols,
        rows: expected.rows,
      });
      await parsed(fresh, expected.data);
      expect(screenOf(emulator)).toEqual(screenOf(fresh));
      expect(state.acknowledged).toBe(sent);
    }),
    { seed: 20261221 },
  );
});

it('holds a snapshot and what follows, unacknowledged, while the person reads', async () => {
  const { state, emulator, feed, settle } = viewer();
  feed.snapshot({ cols: 10, rows: 1, data: 'old' });
  state.reading = true;
  feed.snapshot({ cols: 20, rows: 1, data: 'new' });
  feed.output('er');
  await settle();
  expect(screenOf(emulator)).toMatchObject({ lines: ['old'], cols: 10 });
  expect(state.acknowledged).toBe(3);

  feed.release();
  await settle();
  expect(screenOf(emulator)).toMatchObject({ lines: ['newer'], cols: 20 });
  expect(state.acknowledged).toBe(8);
});

it('acknowledges nothing from before its first snapshot or after its end', async () => {
  const { state, feed, settle } = viewer();
  feed.output('of an earlier attach');
  await settle();
  feed.snapshot({ cols: 10, rows: 1, data: 'screen' });
  feed.output('output');
  feed.dispose();
  await settle();
  expect(state.acknowledged).toBe(0);
});
