import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DroverError } from '@/lib/errors';
import { readPlan } from './link';
import { writePlan } from './write';

const SEEDED = { seed: 7, numRuns: 300 };
const read = (text) =>
  readPlan(text, 'features.md').features.map(({ title, done, body, paths, dependsOn }) => ({
    ...{ title, done, body, paths },
    dependsOn: dependsOn.map((one) => one.title),
  }));
const brief = (text) => read(text).map(({ title, done, dependsOn }) => [title, done, ...dependsOn]);

test('a features.md gives its fields, and keeps all else as the description', () => {
  const text = `---
draft: yes
---
# Shop

Use tabs.

## Overview

Not a task.

## Feature 1: Log in, and out
**Description**: Cookies.
**Status:** ✅ Complete
**Dependencies**: None

### Steps
1. A form
- [ ] A test

---

## 2. [DONE] Search
<!-- ## Feature 8: Dropped
-->
\`\`\`md
## Feature 9: An example
Dependencies: 9
\`\`\`

## FEATURE 3 – Pay (done)
- depends on: Feature 1 (log in, cookies) and #2
- Paths: \`src/pay\`, ./docs/*.md

## 4) 2FA
Status: not done
Dependencies:
- Log in, and out
- 2-3

## Notes

Neither is this.`;
  expect(read(text)).toEqual([
    {
      title: 'Log in, and out',
      done: true,
      body: 'Cookies.\n\n### Steps\n1. A form\n- [ ] A test',
      paths: [],
      dependsOn: [],
    },
    {
      title: 'Search',
      done: true,
      body: '```md\n## Feature 9: An example\nDependencies: 9\n```',
      paths: [],
      dependsOn: [],
    },
    {
      title: 'Pay',
      done: true,
      body: '',
      paths: ['src/pay', 'docs/*.md'],
      dependsOn: ['Log in, and out', 'Search'],
    },
    { title: '2FA', done: false, body: '', paths: [], dependsOn: ['Log in, and out', 'Search', 'Pay'] },
  ]);
  expect(readPlan(text, '')).toMatchObject({
    title: 'Shop',
    intro: 'Use tabs.\n\n## Overview\n\nNot a task.',
  });
});

test.each([
  [
    'Fix the cart\n\n404 page\n',
    [
      ['Fix the cart', false],
      ['404 page', false],
    ],
  ],
  [
    '# To do\n- [x] One\n- [ ] Two\n  - a step\n  Depends on: one\n* [Three](url)',
    [
      ['One', true],
      ['Two', false, 'One'],
      ['[Three](url)', false],
    ],
  ],
  [
    '1. One\n2. **Two**\n   Dependencies: 1',
    [
      ['One', false],
      ['Two', false, 'One'],
    ],
  ],
  [
    '## Phase 1\n### Feature 1.1: A\n## Phase 2\n### Feature 2.1: B\nDependencies: Feature 1.1: A',
    [
      ['A', false],
      ['B', false, 'A'],
    ],
  ],
  [
    '## Search\nDescription: x\n## Pay\nDependencies: search.',
    [
      ['Search', false],
      ['Pay', false, 'Search'],
    ],
  ],
  [
    '## 1. A\n## 2. B\n## 3. C\nDependencies: Features 1, 2',
    [
      ['A', false],
      ['B', false],
      ['C', false, 'A', 'B'],
    ],
  ],
  [
    '## Feature 1: A\nDependencies: None (it is the first)\n## Feature 2\nDependencies: [1]',
    [
      ['A', false],
      ['Feature 2', false, 'A'],
    ],
  ],
])('%j', (text, wanted) => expect(brief(text)).toEqual(wanted));

test.each([
  ['## 1. A\n\nDependencies: Feature 4', 'features.md, line 3: there is no task "Feature 4"'],
  [
    '## 1. A\nDependencies: 2\n## 2. B\nDependencies: 3\n## 3. C\nDependencies: b',
    'line 4: these depend on each other in a cycle: B (line 3) → C (line 5) → B.',
  ],
  ['## 1. A\nDependencies: 1', 'line 2: these depend on each other in a cycle: A (line 1) → A.'],
  ['One\nTwo\nONE', 'line 3: "ONE" is also on line 1.'],
  ['## 1. A\n## 1. B\n## 2. C\nDependencies: 1', 'line 4: "1" could be the task on line 1 or 2.'],
  ['## 1. A\nPaths: ../x', 'line 1: ../x leads out'],
  ['# Only a title\n', 'has no tasks'],
])('%j is refused', (text, words) => expect(() => read(text)).toThrow(words));

const word = fc.constantFrom('cart', 'Pay', 'and', 'naïve,', '検索', '2FA', 'a&b', '`x`', '🐑');
const phrase = fc.array(word, { minLength: 1, maxLength: 4 }).map((words) => words.join(' '));
const paragraph = fc.oneof(
  phrase,
  phrase.map((text) => `### ${text}`),
  fc.constant('```\n## 9. No\nStatus: done\n```'),
);
const plan = fc
  .uniqueArray(
    fc.record({
      title: phrase,
      body: fc.array(paragraph, { maxLength: 3 }).map((all) => all.join('\n\n')),
      status: fc.constantFrom('done', 'blocked', 'failed', 'review'),
      paths: fc.subarray(['src', 'docs/*.md', 'app/[id]/**']),
      picks: fc.array(fc.nat()),
    }),
    { minLength: 1, selector: ({ title }) => title.toLowerCase() },
  )
  .map((all) =>
    all.map((one, index) => ({
      ...{ ...one, id: one.title },
      dependsOn: index === 0 ? [] : [...new Set(one.picks.map((pick) => all[pick % index].title))],
    })),
  );

test('what is exported reads back the same, with any line ends', () => {
  fc.assert(
    fc.property(plan, fc.constantFrom('\n', '\r\n', '\r'), (tasks, end) => {
      expect(read(`\uFEFF${writePlan('Shop', 'An intro.', tasks).replaceAll('\n', end)}`)).toEqual(
        tasks.map(({ title, body, paths, dependsOn, status }) => ({
          title,
          body,
          paths,
          dependsOn,
          done: status === 'done',
        })),
      );
    }),
    SEEDED,
  );
});

test('any text gives a plan that can run, or an error of its own', () => {
  const piece = fc.constantFrom(
    '\n',
    '\n',
    '## ',
    '# ',
    'Feature ',
    '1',
    '2',
    '. ',
    ': ',
    'A',
    'b',
    '- ',
    '  ',
    '```',
    '[x] ',
    '\nDependencies: ',
    ', ',
    '<!--',
    '**',
  );
  fc.assert(
    fc.property(fc.string({ unit: piece, size: 'medium' }), (text) => {
      let features;
      try {
        ({ features } = readPlan(text, 'x'));
      } catch (error) {
        return void expect(error).toBeInstanceOf(DroverError);
      }
      const done = new Set();
      for (let round = 0; round < features.length; round++)
        for (const one of features) if (one.dependsOn.every((other) => done.has(other))) done.add(one);
      expect([done.size, features.every(({ title }) => title)]).toEqual([features.length, true]);
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});
