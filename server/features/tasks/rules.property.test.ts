// The life of a task under random events, and the patterns of owned paths.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { followUp } from './control';
import { covers, overlap } from './owned-paths';
import * as to from './transitions';

const SEEDED = { seed: 7, numRuns: 500 };
const problem = (kind) => ({ kind, message: kind });
const gate = (state) => [{ name: 'check', state, summary: '', detail: '' }];
const inStage = (task, ...stages) => task.status === 'running' && stages.includes(task.stage);

/** Each gives nothing where it cannot happen. */
const BY_ITSELF = {
  start: (task, { name }) =>
    task.status === 'queued' && { status: 'running', workspaceId: task.workspaceId ?? name() },
  prepared: (task) => inStage(task, 'preparing') && to.ask(task, 'building', { text: '' }),
  worked: (task) => inStage(task, 'building', 'repairing') && { stage: 'checking', work: null },
  crashed: (task) => task.status === 'running' && to.fail(task, problem('agent')),
  passed: (task, { name }) =>
    inStage(task, 'checking') && { commit: name(), ...to.conclude(task, gate('passed')) },
  flagged: (task, { name }) =>
    inStage(task, 'checking') && { commit: name(), ...to.conclude(task, gate('flagged')) },
  broke: (task, { name, repairs }) =>
    inStage(task, 'checking') && {
      commit: name(),
      gates: gate('failed'),
      ...to.repair(task, repairs, problem('check'), { text: '' }),
    },
  clashed: (task, { repairs }) =>
    task.status === 'landing' && to.repair(task, repairs, problem('conflict'), { text: '' }),
  landed: (task) => task.status === 'landing' && to.finish(task, task.commit),
};
const BY_A_PERSON = {
  approve: (task) => task.status === 'review' && to.approve(task, 'admin', null),
  followUp: (task, { name }) => followUp(task, name()),
  cancel: (task) => task.status !== 'done' && to.cancel(task),
  retry: (task) => ['failed', 'cancelled', 'review'].includes(task.status) && to.retry(task),
};
const EVENTS = { ...BY_ITSELF, ...BY_A_PERSON };

test('a task lands only what passed or was approved, stays within its bounds, and loses no workspace', () => {
  const options = fc.record({
    land: fc.constantFrom('auto', 'review'),
    retries: fc.nat(2),
    repairs: fc.nat(2),
  });
  let landings = 0;
  fc.assert(
    fc.property(
      options,
      fc.array(fc.nat(), { size: 'large', maxLength: 90 }),
      ({ land, retries, repairs }, picks) => {
        let count = 0;
        const world = { repairs, name: () => `n${++count}` };
        const blank = {
          toArchive: [],
          followUps: [],
          laterPrompts: [],
          workspaceId: null,
          attempt: 1,
          firstAttempt: 1,
          turn: 0,
        };
        let task = { ...blank, ...to.afresh(blank), agent: 'pi', land, retries };
        const workspaces = new Set();
        let unattended = 0;
        for (const pick of picks) {
          const choices = Object.keys(pick % 5 === 0 ? BY_A_PERSON : BY_ITSELF).filter((name) =>
            EVENTS[name](task, world),
          );
          const name = choices[Math.floor(pick / 5) % choices.length];
          if (!name) continue;
          const { turn, followUps } = task;
          task = { ...task, ...EVENTS[name](task, world) };
          task = { ...task, ...to.takeFollowUps(task) };
          unattended = name in BY_A_PERSON || followUps.length > 0 ? 0 : unattended + task.turn - turn;
          if (task.workspaceId) workspaces.add(task.workspaceId);

          expect(unattended).toBeLessThanOrEqual((retries + 1) * (repairs + 1));
          expect(new Set([...task.toArchive, task.workspaceId ?? []].flat())).toEqual(workspaces);
          if (['queued', 'running', 'review', 'landing'].includes(task.status))
            expect(task.toArchive).not.toContain(task.workspaceId);
          if (to.isResting(task)) expect([task.work, task.followUps]).toEqual([null, []]);
          if (task.status === 'failed') expect(task.problem).not.toBe(null);
          if (task.status !== 'landing') continue;
          landings++;
          expect(
            task.approval?.commit === task.commit || (land === 'auto' && task.gates[0].state === 'passed'),
          ).toBe(true);
          expect(task.gates[0].state).not.toBe('failed');
        }
      },
    ),
    { ...SEEDED, numRuns: 200 },
  );
  expect(landings).toBeGreaterThan(50);
});

const name = fc
  .string({ unit: fc.constantFrom('a', 'b', '.'), minLength: 1, maxLength: 3 })
  .filter((text) => !/^\.+$/.test(text));
const part = fc.oneof(
  name,
  fc.constant('**'),
  fc.array(fc.constantFrom('a', 'b', ''), { minLength: 2, maxLength: 3 }).map((bits) => bits.join('*')),
);
const joined = (names) => fc.array(names, { minLength: 1, maxLength: 3 }).map((all) => all.join('/'));

test('a pattern covers what the same regular expression does, and two that cover one file overlap', () => {
  const asRegExp = (pattern) =>
    new RegExp(
      `^${pattern
        .split('/')
        .map((one) =>
          one === '**' ? '(?:[^/]+/)*' : `${one.replaceAll('.', '\\.').replaceAll('*', '[^/]*')}/`,
        )
        .join('')}`,
    );
  fc.assert(
    fc.property(joined(part), joined(part), joined(name), (a, b, path) => {
      expect(covers(a, path)).toBe(asRegExp(a).test(`${path}/`));
      if (covers(a, path) && covers(b, path)) expect(overlap([a], [b])).toBe(true);
    }),
    { ...SEEDED, numRuns: 3000 },
  );
  expect([overlap(['src/a'], ['src/ab']), overlap(['src/*.ts'], ['src/*.css']), overlap([], ['**'])]).toEqual(
    [false, false, false],
  );
});
