// The quick way to know that a build is current: no file that went into it has been touched since.
// Every command starts here, so this loads next to nothing.
import { createRequire } from 'node:module';

// An `import` of these would also load their promise and stream parts.
const require = createRequire(import.meta.url);
/** @type {typeof import('node:fs')} */
const fs = require('node:fs');
/** @type {typeof import('node:path')} */
const { dirname, join, sep } = require('node:path');
/** @type {typeof import('node:url')} */
const { fileURLToPath } = require('node:url');

/** @typedef {[path: string, mark: string][]} Marks */

export const PACKAGE_DIR = dirname(dirname(dirname(fileURLToPath(import.meta.url))));

export const IS_CHECKOUT =
  fs.existsSync(join(PACKAGE_DIR, 'package-lock.json')) && !PACKAGE_DIR.split(sep).includes('node_modules');

export function cacheDir() {
  return join(process.env.XDG_CACHE_HOME || join(require('node:os').homedir(), '.cache'), 'drover');
}

/**
 * Where Node keeps the compiled code between starts.
 * @param {string} appDir
 */
export function compileCacheDir(appDir) {
  return join(appDir, 'dist', 'compiled');
}

function notePath() {
  if (IS_CHECKOUT) return join(PACKAGE_DIR, 'dist', 'ready.json');
  return join(cacheDir(), `ready${PACKAGE_DIR.replace(/\W/g, '-').slice(-200)}.json`);
}

/**
 * No program can set the change time, whereas npm gives every file the same time of modification.
 * @param {string} path
 */
function markOf(path) {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : '';
}

/**
 * Of these and all that is below them. A folder's mark changes when a file is added to it.
 * @param {string[]} paths
 * @returns {Marks}
 */
export function marksOf(paths) {
  return paths.flatMap((path) => {
    if (/\.test\.tsx?$/.test(path)) return [];
    /** @type {Marks} */
    const own = [[path, markOf(path)]];
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) return own;
    return [...own, ...marksOf(fs.readdirSync(path).map((name) => join(path, name)))];
  });
}

/**
 * The folder of the build, if it is current.
 * @returns {string | undefined}
 */
export function readyAppDir() {
  try {
    /** @type {{ packageDir: string, appDir: string, marks: Marks }} */
    const { packageDir, appDir, marks } = JSON.parse(fs.readFileSync(notePath(), 'utf8'));
    return packageDir === PACKAGE_DIR && marks.every(([path, mark]) => markOf(path) === mark)
      ? appDir
      : undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {string} appDir
 * @param {Marks} sources From before the build, so that a change during it is noticed.
 */
export function noteReady(appDir, sources) {
  const marks = [...sources, ...marksOf([join(appDir, 'dist', 'server.stamp')])];
  const draft = `${notePath()}.${process.pid}`;
  try {
    fs.writeFileSync(draft, JSON.stringify({ packageDir: PACKAGE_DIR, appDir, marks }));
    fs.renameSync(draft, notePath());
  } catch {
    // On a full or read-only disk, the next start takes the slow way again.
    if (fs.existsSync(draft)) fs.rmSync(draft);
  }
}
