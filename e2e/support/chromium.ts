// Finds a Chromium for the browser tests. Run as a script, it installs one if there is none, and certutil.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

export function findChromium() {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, 'chromium'));
  return [process.env.CHROMIUM_PATH, ...onPath, chromium.executablePath()].find(
    (path) => path && existsSync(path),
  );
}

function run(command: string, ...args: string[]) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, args, { stdio: 'inherit', env }).status === 0;
}

if (import.meta.main && !findChromium()) {
  // Debian's package brings the libraries it needs. Ubuntu's is a snap, so there Playwright's own build is used.
  const isDebianRoot =
    process.getuid?.() === 0 && spawnSync('grep', ['-qx', 'ID=debian', '/etc/os-release']).status === 0;
  const installed =
    (isDebianRoot &&
      run('apt-get', 'update', '-qq') &&
      run('apt-get', 'install', '-qq', '--no-install-recommends', 'chromium')) ||
    run(
      'playwright',
      'install',
      ...(process.getuid?.() === 0 ? ['--with-deps'] : []),
      '--no-shell',
      'chromium',
    );
  if (!installed) {
    console.error(
      'Could not install Chromium. Install it yourself, and put it on the PATH or in CHROMIUM_PATH.',
    );
    process.exit(1);
  }
}

// With it, the phone's test has Chromium trust Drover's authority.
if (import.meta.main && process.platform === 'linux' && spawnSync('certutil', ['-H']).error) {
  const installed =
    process.getuid?.() === 0 &&
    run('apt-get', 'update', '-qq') &&
    run('apt-get', 'install', '-qq', '--no-install-recommends', 'libnss3-tools');
  if (!installed) {
    console.error('Could not install certutil. Install libnss3-tools (nss-tools on Fedora) yourself.');
    process.exit(1);
  }
}
