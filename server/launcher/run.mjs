// Runs other programs for the launcher, a newer Node among them.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { PACKAGE_DIR } from './ready.mjs';

/**
 * Where a dependency is installed, by Node's own search. `require.resolve` would need it to export its package.json.
 * @param {string} name
 * @returns {string | undefined}
 */
export function findPackage(name) {
  for (let dir = PACKAGE_DIR; ; dir = dirname(dir)) {
    const candidate = join(dir, 'node_modules', name);
    if (existsSync(candidate)) return realpathSync(candidate);
    if (dir === dirname(dir)) return undefined;
  }
}

/**
 * Its output goes to stderr, so that a `--json` answer stays clean.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(command, args, options) {
  const { error, status } = spawnSync(command, args, {
    cwd: PACKAGE_DIR,
    stdio: ['ignore', 2, 2],
    ...options,
  });
  if (error) throw new Error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) throw new Error(`\`${[command, ...args].join(' ')}\` failed. Its output is above.`);
}

/**
 * @param {unknown} error
 * @returns {never}
 */
export function fail(error) {
  console.error(`drover: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
}

/**
 * pi needs 22.19. On anything older, runs this same command on the Node that Drover brings, and never returns.
 * @param {string[]} [flags] For that Node.
 */
export async function handOverIfNodeIsOld(flags = []) {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major > 22 || (major === 22 && minor >= 19)) return;

  const target = `${process.platform}-${process.arch}`;
  const nodeDir = findPackage(`node-${target}`) ?? findPackage(`node-bin-${target}`);
  if (!nodeDir) {
    throw new Error(
      `Node ${process.versions.node} is too old, and the newer one that Drover brings for ${target} is not installed. ` +
        'Use Node 22.19 or later, or install Drover with its optional dependencies.',
    );
  }
  // The channel carries no messages: its closing tells a server that this process was killed.
  const child = spawn(join(nodeDir, 'bin', 'node'), [...flags, ...process.argv.slice(1)], {
    stdio: [0, 1, 2, 'ipc'],
  });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
    process.on(signal, () => child.kill(signal));
  }
  await new Promise((_, reject) => {
    child.on('error', reject);
    child.on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
  });
}
