// Keeps a checkout's node_modules in step with its lockfile. An installed package has no lockfile, and npm's care.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { doOnce } from './lock.mjs';
import { IS_CHECKOUT, PACKAGE_DIR } from './ready.mjs';
import { run } from './run.mjs';

/** @typedef {Record<string, { version?: string, dev?: boolean, optional?: boolean, devOptional?: boolean }>} Packages */

/**
 * @param {string} file
 * @returns {Packages}
 */
function packagesIn(file) {
  const path = join(PACKAGE_DIR, file);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

/** @param {{ dev: boolean }} needs */
export async function installIfNeeded({ dev }) {
  if (!IS_CHECKOUT) return;
  const installedNow = () => packagesIn('node_modules/.package-lock.json');

  function isComplete() {
    const installed = installedNow();
    return Object.entries(packagesIn('package-lock.json')).every(([path, wanted]) => {
      if (installed[path]) return installed[path].version === wanted.version;
      return path === '' || wanted.optional || (!dev && (wanted.dev || wanted.devOptional));
    });
  }

  await doOnce(join(PACKAGE_DIR, 'dist', 'install.lock'), isComplete, () => {
    console.error('Installing dependencies…');
    const withDev = dev || Object.values(installedNow()).some((entry) => entry.dev);
    // npm warns about each package that wants a newer Node, not knowing that Drover brings one.
    run('npm', [
      'ci',
      withDev ? '--include=dev' : '--omit=dev',
      '--no-audit',
      '--no-fund',
      '--loglevel=error',
    ]);
  });
}
