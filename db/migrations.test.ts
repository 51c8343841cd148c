import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

test('the migrations say all that the schema says', () => {
  const copy = mkdtempSync(join(tmpdir(), 'migrations-'));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  cpSync('db/migrations', copy, { recursive: true });
  const flags = ['--dialect=postgresql', '--casing=snake_case', '--schema=db/schema/index.ts'];
  const output = execFileSync('node_modules/.bin/drizzle-kit', [
    'generate',
    ...flags,
    `--out=${relative('.', copy)}`,
  ]);
  expect(String(output)).toContain('No schema changes');
  expect(readdirSync(copy)).toEqual(readdirSync('db/migrations'));
});
