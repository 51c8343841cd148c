import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { parseLsof, parseNetstat, parseProcNet } from '../listeners';
import { Lines } from './lines';
import { Service, STEADY_MS } from './service';

afterEach(() => vi.useRealTimers());

const moment = fc.constantFrom(0, 30, 700, 5000, STEADY_MS + 20_000, Infinity);
const life = fc.record({
  listensAtMs: moment,
  sickAtMs: moment,
  exitsAtMs: moment,
  exitCode: fc.constantFrom(0, 1, 127, 130, 143),
});

test('whatever its program does, a service runs once at a time, backs off, keeps to its limit and ends when told', async () => {
  const seen = new Set();
  const scenario = fc.record({
    lives: fc.array(life, { minLength: 1, maxLength: 4 }),
    maxRestarts: fc.nat(3),
    restart: fc.boolean(),
    stopAtMs: fc.constantFrom(0, 10, 600, 9000, 3 * STEADY_MS),
  });
  await fc.assert(
    fc.asyncProperty(scenario, async ({ lives, maxRestarts, restart, stopAtMs }) => {
      vi.useFakeTimers({ now: 0 });
      const runs = [];
      const states = [];
      const age = () => Date.now() - runs.at(-1).fromMs;
      const plan = {
        ...{ launch: { sessionId: 'service-1', run: 1 }, port: 1, maxRestarts },
        ready: { check: {}, exit: false, timeoutMs: 3000 },
        health: { check: { url: '/' }, intervalMs: 4000, timeoutMs: 100, failures: 2, restart },
      };
      const service = new Service(plan, {
        dependencies: async () => undefined,
        check: async ({ url }, own) => (!own || (url && age() >= runs.at(-1).sickAtMs) ? 'no' : undefined),
        changed: (state) => states.push({ ...state, runs: runs.length }),
        async launch() {
          const run = {
            ...lives[runs.length % lives.length],
            fromMs: Date.now(),
            restarts: service.state.restarts,
          };
          runs.push(run);
          return {
            pid: runs.length,
            exited: new Promise(
              (resolve) =>
                run.exitsAtMs < Infinity && (run.timer = setTimeout(resolve, run.exitsAtMs, run.exitCode)),
            ),
            locate: async () => (age() >= run.listensAtMs ? { address: '::1', port: 1 } : undefined),
            lastLines: () => ['why'],
            end: async () => void (clearTimeout(run.timer), (run.untilMs = Date.now())),
          };
        },
      });
      await vi.advanceTimersByTimeAsync(stopAtMs);
      const endedAlone = !service.state.active;
      const stopped = service.stop();
      await vi.advanceTimersByTimeAsync(1);
      await stopped;
      await vi.advanceTimersByTimeAsync(1);

      expect(vi.getTimerCount()).toBe(0);
      expect(states.map(({ revision }) => revision)).toEqual(states.map((_, index) => index + 1));
      expect(states.map(({ active }) => active)).toEqual(states.map((_, index) => index < states.length - 1));
      if (!endedAlone) expect(service.state).toMatchObject({ status: 'stopped', message: null, pid: null });
      runs.forEach((run, index) => {
        expect(run.untilMs).toBeLessThanOrEqual(stopAtMs);
        expect(run.restarts).toBeLessThanOrEqual(maxRestarts);
        if (index > 0) expect(run.fromMs - runs[index - 1].untilMs).toBe(500 * 2 ** (run.restarts - 1));
      });
      for (const { status, active, healthy, changedAtMs, lastLines, message, runs: count } of states) {
        const run = runs[count - 1];
        seen.add(`${status} ${active} ${healthy}`);
        if (status === 'ready') expect(changedAtMs - run.fromMs).toBeGreaterThanOrEqual(run.listensAtMs);
        if (status === 'failed') expect([message.length > 0, lastLines]).toEqual([true, ['why']]);
      }
    }),
    { seed: 5, numRuns: 250 },
  );
  expect([...seen].sort()).toEqual([
    ...['failed false null', 'failed true null', 'ready true false', 'ready true null', 'ready true true'],
    ...['starting true null', 'stopped false null'],
  ]);
});

test('output gives the same lines wherever it is cut, and only colours get through', () => {
  const pieces = [
    'a',
    'é🐑',
    '\n',
    '\r\n',
    '\r',
    '\x1b[31m',
    '\x1b[2J',
    '\x1b[1G',
    '\x1bc',
    '\x1b]0;title\x07',
    '\x1b[6n',
    '\x07',
    '\x1b',
  ];
  const linesOf = (...parts) => {
    const all = [];
    const lines = new Lines((batch) => all.push(...batch));
    for (const part of parts) lines.write(part);
    lines.end();
    return all;
  };
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 40 }), fc.nat(100), (output, cut) => {
      const bytes = Buffer.from(output.join(''));
      expect(linesOf(bytes.subarray(0, cut), bytes.subarray(cut))).toEqual(linesOf(bytes));
      expect(linesOf(bytes).join('').replaceAll('\x1b[31m', '')).not.toMatch(/\p{Cc}/u);
    }),
    { seed: 5, numRuns: 500 },
  );
  expect(linesOf(Buffer.from('10%\r\x1b[2K\x1b[32m100%\r\n'))).toEqual(['\x1b[32m100%']);
});

test("listening sockets are read from each system's tables", () => {
  const row = (local, state) =>
    `   0: ${local} 00000000:0000 ${state} 00000000:00000000 00:00000000 00000000  1000  0 77 1`;
  const table = [
    row('0100007F:4E20', '0A'),
    row('0100007F:0016', '01'),
    row(`${'0'.repeat(24)}01000000:1435`, '0A'),
  ];
  expect(parseProcNet(table.join('\n'))).toEqual([
    { address: '127.0.0.1', port: 20_000, inode: '77' },
    { address: '::1', port: 5173, inode: '77' },
  ]);
  const netstat = [
    'tcp46  0  0  *.3000  *.*  LISTEN',
    'tcp4  0  0  127.0.0.1.80  10.0.0.1.5  ESTABLISHED',
    'tcp6  0  0  ::1.5173  *.*  LISTEN',
  ];
  expect(parseNetstat(netstat.join('\n'))).toEqual([
    { address: '::', port: 3000 },
    { address: '::1', port: 5173 },
  ]);
  expect([...parseLsof('p12\nf20\nn*:3000\np13\nn[::1]:5173\n')]).toEqual([
    [3000, 12],
    [5173, 13],
  ]);
});
