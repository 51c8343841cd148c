// Finds a Chromium for the browser tests. Run as a script, it installs what is missing, and certutil.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

const onPath = (name: string) => (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, name));
const firstOf = (...paths: (string | undefined)[]) => paths.find((path) => path && existsSync(path));

export function findChromium() {
  return firstOf(process.env.CHROMIUM_PATH, ...onPath('chromium'), chromium.executablePath());
}

/** Without the browser's own windows, a test takes a third less. Installing and notifications need the whole one. */
export function findLightChromium() {
  return firstOf(process.env.CHROMIUM_PATH, ...onPath('chromium-headless-shell')) ?? findChromium();
}

function run(command: string, ...args: string[]) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, args, { stdio: ['ignore', 'ignore', 2], env }).status === 0;
}

function giveUp(message: string) {
  console.error(message);
  process.exit(1);
}

if (import.meta.main) {
  const isRoot = process.getuid?.() === 0;
  // With certutil, the phone's test has Chromium trust Drover's authority.
  const lacksCertutil = () => process.platform === 'linux' && !firstOf(...onPath('certutil'));
  // Debian's package brings the libraries it needs. Ubuntu's is a snap, so there Playwright's own build is used.
  const isDebian = spawnSync('grep', ['-qx', 'ID=debian', '/etc/os-release']).status === 0;
  const browsers = isDebian && !process.env.CHROMIUM_PATH ? ['chromium', 'chromium-headless-shell'] : [];
  const packages = browsers.filter((name) => !firstOf(...onPath(name)));
  if (lacksCertutil()) packages.push('libnss3-tools');

  if (isRoot && packages.length > 0 && run('apt-get', 'update', '-qq')) {
    console.log(`Installing ${packages.join(', ')}…`);
    run('apt-get', 'install', '-qq', '--no-install-recommends', ...packages);
  }
  if (!findChromium())
    run('playwright', 'install', ...(isRoot ? ['--with-deps'] : []), '--no-shell', 'chromium');
  if (!findChromium())
    giveUp('Could not install Chromium. Install it yourself, and put it on the PATH or in CHROMIUM_PATH.');
  if (lacksCertutil())
    giveUp('Could not install certutil. Install libnss3-tools (nss-tools on Fedora) yourself.');
}
