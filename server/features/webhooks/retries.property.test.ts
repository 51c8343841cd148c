import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FAILING_AFTER, judge, LONGEST_PAUSE_MS } from './retries';

const outcomeOf = (httpStatus, askedPauseMs = 0) => ({
  httpStatus,
  askedPauseMs,
  problem: httpStatus === 200 ? null : 'No.',
  durationMs: 1,
});

/** Runs a queue of events against these answers. */
function play(outcomes) {
  let [attempts, failures] = [0, 0];
  return outcomes.map((outcome) => {
    const verdict = judge(outcome, ++attempts, failures);
    const step = { outcome, attempts, ...verdict };
    failures = verdict.failures;
    if (verdict.status !== 'retrying') attempts = 0;
    return step;
  });
}

test('an event is given up only when the receiver refuses it, and every pause is within bounds', () => {
  const status = fc.constantFrom(200, 301, 400, 401, 404, 413, 429, 500, null);
  const outcome = fc.tuple(status, fc.integer({ min: -1e9, max: 1e12 })).map((pair) => outcomeOf(...pair));
  fc.assert(
    fc.property(fc.array(outcome, { maxLength: 60, size: 'max' }), (outcomes) => {
      for (const { outcome, attempts, status, pauseMs, failures } of play(outcomes)) {
        expect(status === 'delivered').toBe(outcome.httpStatus === 200);
        expect(failures === 0).toBe(status === 'delivered');
        if (status === 'failed') expect([400, 413].includes(outcome.httpStatus) && attempts >= 3).toBe(true);
        if (status !== 'retrying') continue;
        expect(pauseMs).toBeGreaterThanOrEqual(
          Math.max(1000, Math.min(outcome.askedPauseMs, LONGEST_PAUSE_MS)),
        );
        expect(pauseMs).toBeLessThanOrEqual(LONGEST_PAUSE_MS);
      }
    }),
    { seed: 8 },
  );
});

test('a receiver that is down loses nothing, and one that refuses everything loses little before its owner is told', () => {
  const down = play(Array(1000).fill(outcomeOf(null)));
  expect(down.filter(({ status }) => status !== 'retrying')).toEqual([]);
  expect(down.slice(0, 8).map(({ pauseMs }) => pauseMs / 1000)).toEqual([
    1, 4, 16, 64, 256, 1024, 3600, 3600,
  ]);

  const refusing = play(Array(23).fill(outcomeOf(400))).filter(({ status }) => status === 'failed');
  expect(refusing.map(({ attempts }) => attempts)).toEqual([3, 10, 10]);
  expect(refusing[1].failures).toBeGreaterThan(FAILING_AFTER);
});
