import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { slugFrom } from './names';

test.each([
  ["Could you fix the user's login, please?", 'fix-users-login'],
  ['ログインを直す', 'ログインを直す'],
  ['🐑', 'work'],
  ['HEAD', 'work'],
  ['internationalisation '.repeat(5), 'internationalisation'],
])('%s names the branch %s', (prompt, branch) => expect(slugFrom(prompt)).toBe(branch));

test('any prompt gives a short name that git allows', () => {
  const prompts = fc.oneof(fc.string({ unit: 'binary', maxLength: 100 }), fc.lorem(), fc.string());
  const isAllowed = (name) => spawnSync('git', ['check-ref-format', `refs/heads/${name}`]).status === 0;
  fc.assert(
    fc.property(
      prompts.map(slugFrom),
      (name) => isAllowed(name) && !name.startsWith('-') && [...name].length <= 41,
    ),
    { seed: 5, numRuns: 200 },
  );
});
