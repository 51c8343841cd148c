import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CHECKOUT } from '@/e2e/support/drover';

test('a changed source or lockfile is noticed, and a build that is current is used at once', () => {
  const dir = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'drover-launcher-')));
  onTestFinished(() => fs.rmSync(dir, { recursive: true }));
  const sources = ['lib', 'server', 'db', 'package.json', 'package-lock.json', 'tsconfig.json'];
  execFileSync('cp', ['-R', ...sources, dir], { cwd: CHECKOUT });
  fs.symlinkSync(join(CHECKOUT, 'node_modules'), join(dir, 'node_modules'));
  // With no npm on the PATH, it cannot touch those modules.
  const env = { HOME: dir, PATH: dir };
  const help = () =>
    execFileSync(process.execPath, [join(dir, 'server/launcher/drover.mjs'), 'store', '--help'], {
      env,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  /** With its size and its time of modification kept. */
  function edit(source, from, to) {
    const path = join(dir, source);
    const { atime, mtime } = fs.statSync(path);
    fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace(from, to));
    fs.utimesSync(path, atime, mtime);
  }
  const noted = () => fs.statSync(join(dir, 'dist/ready.json')).ino;

  expect(help()).toContain('Put a value');
  const first = noted();
  help();
  expect(noted()).toBe(first);
  edit('lib/contracts/store.ts', 'Put a value', 'Set a value');
  expect(help()).toContain('Set a value');
  edit('package-lock.json', /("node_modules\/commander": \{\s+"version": ")\d/, '$19');
  expect(help).toThrow('Installing dependencies');
});
