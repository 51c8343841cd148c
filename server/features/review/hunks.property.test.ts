import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { createGit } from '../../platform/git';
import { Repo } from '../../platform/repo/repo';
import { applyHunk, hunksBetween } from './hunks';

/** Lines that look like parts of a patch, or are not UTF-8. */
const line = fc.constantFrom(
  'a\n',
  'b\r\n',
  '\n',
  '@@ -1 +1 @@\n',
  '--- a\n',
  '\\ No newline\n',
  'caf\xe9\n',
  'open',
);
const stretch = fc.array(line, { maxLength: 3 }).map((lines) => lines.join(''));
const versions = fc.array(fc.tuple(stretch, stretch), { minLength: 1, maxLength: 4 }).map((places) => {
  const gap = (at) => Array.from({ length: at > 0 ? 8 : 0 }, (_, n) => `same ${at} ${n}\n`).join('');
  const side = (which) => Buffer.from(places.map((place, at) => gap(at) + place[which]).join(''), 'latin1');
  return { old: side(0), new: side(1) };
});

test('taking hunks one at a time, in any order and either direction, leads to the other side', async () => {
  const dir = mkdtempSync(join(tmpdir(), 'drover-hunks-'));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  const env = { PATH: process.env.PATH, HOME: dir };
  execFileSync('git', ['init', '--quiet'], { cwd: dir, env, stdio: 'ignore' });
  const repo = new Repo(
    createGit({ get: async () => env }, { forGit: async (program) => ({ program }) }),
    dir,
  );

  // One side stays the same from step to step.
  const blobs = new Map();
  async function blobOf(content) {
    const key = content.toString('latin1');
    if (!blobs.has(key)) blobs.set(key, await repo.writeBlob(content));
    return blobs.get(key);
  }

  const onto = fc.constantFrom('old', 'new');
  const property = fc.asyncProperty(versions, onto, fc.nat(), async (sides, onto, pick) => {
    const hunksOf = async () => hunksBetween(repo, await blobOf(sides.old), await blobOf(sides.new));
    for (let hunks = await hunksOf(); hunks.length > 0;) {
      sides = { ...sides, [onto]: applyHunk(sides, hunks[pick % hunks.length], onto) };
      const left = await hunksOf();
      expect(left).toHaveLength(hunks.length - 1);
      hunks = left;
    }
    expect(sides.old).toEqual(sides.new);
  });
  await fc.assert(property, { seed: 8, numRuns: 60 });
});
