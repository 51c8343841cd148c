import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { ActivityTracker, QUIET_MS } from './activity';
import { listSegments, OutputLog, readLogFrom } from './output-log';
import { parsePs } from './processes';
import { Viewer, WINDOW_LENGTH } from './viewer';
import { encodeFrame, FRAME, frameReader } from './wire';

const SEEDED = { seed: 4180, numRuns: 200 };

test('frames survive any cutting of the stream', () => {
  const frame = fc.tuple(fc.constantFrom(...Object.values(FRAME)), fc.nat(), fc.string({ unit: 'grapheme' }));
  const property = fc.property(
    fc.array(frame),
    fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }),
    (frames, cuts) => {
      const stream = Buffer.concat(frames.map((parts) => encodeFrame(...parts)));
      const received = [];
      const feed = frameReader((type, channel, payload) => received.push([type, channel, String(payload)]));
      for (let at = 0, turn = 0; at < stream.length;)
        feed(stream.subarray(at, (at += cuts[turn++ % cuts.length])));
      expect(received).toEqual(frames);
    },
  );
  fc.assert(property, SEEDED);
});

test('a log is always the newest output, within its limit, also across runs', () => {
  const runs = fc.array(fc.array(fc.uint8Array({ maxLength: 90 }), { maxLength: 8 }), { maxLength: 3 });
  const property = fc.property(runs, (writes) => {
    const dir = mkdtempSync(join(tmpdir(), 'log-'));
    for (const run of writes) {
      const log = new OutputLog(dir, 100, expect.unreachable);
      for (const bytes of run) log.append(Buffer.from(bytes));
      log.close();
    }
    const all = Buffer.concat(writes.flat());
    const kept = readLogFrom(dir, 0, Infinity);
    const onDisk = listSegments(dir).reduce((sum, { size }) => sum + size, 0);
    rmSync(dir, { recursive: true });
    expect(kept).toEqual(all.subarray(all.length - kept.length));
    expect(onDisk).toBeLessThanOrEqual(100);
    expect(kept.length).toBeGreaterThanOrEqual(Math.min(75, all.length));
  });
  fc.assert(property, SEEDED);
});

test("macOS's process table is read", () => {
  const table = parsePs(
    '  501     1   501 Ss     1:02.50 Mon Dec 21 07:00:00 2026 node a b HOME=/x DROVER_SESSION_ID=s-1 X=1\n' +
      '  502   501   501 Z      0:00.00 Mon Dec 21 07:00:01 2026 <defunct>\n\n',
  );
  expect(table).toEqual([
    {
      pid: 501,
      parentPid: 1,
      leaderPid: 501,
      started: 'Mon Dec 21 07:00:00 2026',
      cpuMs: 62_500,
      sessionId: 's-1',
    },
  ]);
});

describe('with time under control', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  test('however a viewer acknowledges, it gets no gap, a bounded backlog, and everything in the end', () => {
    const MAX_WRITE = 20_000;
    const step = fc.oneof(
      { weight: 3, arbitrary: fc.record({ write: fc.integer({ min: 1, max: MAX_WRITE }) }) },
      fc.record({ ack: fc.integer({ min: 1, max: 60_000 }) }),
      fc.record({ wait: fc.integer({ min: 1, max: 300 }) }),
    );
    const property = fc.property(fc.array(step, { maxLength: 120, size: 'max' }), (steps) => {
      // The screen here is the count of what was printed, and each character tells its place.
      const text = (from, length) => Array.from({ length }, (_, i) => (from + i) % 7).join('');
      let printed = 0;
      const seen = { upTo: 0, whole: false, unacknowledged: 0 };
      const sink = {
        snapshot(_, data) {
          Object.assign(seen, JSON.parse(data));
          seen.unacknowledged += data.length;
        },
        output(data) {
          expect([seen.whole, data.slice(0, 9)]).toEqual([true, text(seen.upTo, Math.min(9, data.length))]);
          seen.upTo += data.length;
          seen.unacknowledged += data.length;
        },
      };
      const source = {
        cols: 80,
        rows: 24,
        snapshot: (lines) => JSON.stringify({ upTo: printed, whole: lines > 0 }),
      };
      const viewer = new Viewer(sink, () => source);
      const acknowledge = (most) => {
        const length = Math.min(most, seen.unacknowledged);
        seen.unacknowledged -= length;
        if (length > 0) viewer.acknowledge(length);
      };

      viewer.sync();
      for (const { write, ack, wait } of steps) {
        if (write)
          viewer.output('0123456'.repeat(write / 7 + 2).substr(((printed += write) - write) % 7, write));
        else if (ack) acknowledge(ack);
        else vi.advanceTimersByTime(wait);
        expect(seen.unacknowledged).toBeLessThan(4 * WINDOW_LENGTH + MAX_WRITE);
      }
      for (let turn = 0; turn < 100; turn++) {
        acknowledge(Infinity);
        vi.advanceTimersByTime(20);
      }
      expect(seen).toEqual({ upTo: printed, whole: true, unacknowledged: 0 });
      expect(vi.getTimerCount()).toBe(0);
    });
    fc.assert(property, SEEDED);
  });

  test("an agent's own report outranks every other sign, and without one silence is never work", () => {
    const MEANS = { working: 'working', blocked: 'waiting', done: 'idle', idle: 'idle', clear: undefined };
    const step = fc.oneof(
      fc.constantFrom('output', 'input', 'bell', 'notification'),
      fc.constantFrom(...Object.keys(MEANS)),
      fc.integer({ min: 1, max: 2 * QUIET_MS }),
    );
    const property = fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
      const told = [];
      const observed = { lastLines: () => ['some text'], foreground: () => 'agent' };
      const tracker = new ActivityTracker({ isAgent: true }, observed, (reading) => told.push(reading));
      let reported;
      for (const one of steps) {
        if (typeof one === 'number') vi.advanceTimersByTime(one);
        else if (one === 'output' || one === 'input') tracker[one]();
        else if (one === 'bell' || one === 'notification') tracker.signal({ kind: one, message: 'Look' });
        else {
          tracker.signal({ kind: 'status', state: one, message: null });
          reported = MEANS[one];
        }
        if (reported) expect(tracker.reading.activity).toBe(reported);
      }
      vi.advanceTimersByTime(QUIET_MS);
      expect(tracker.reading.activity === 'working').toBe(reported === 'working');
      told.forEach((reading, index) => expect(reading).not.toEqual(told[index - 1]));
      tracker.dispose();
    });
    fc.assert(property, SEEDED);
  });
});
