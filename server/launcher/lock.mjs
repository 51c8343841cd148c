// Lets commands that were started together take turns at installing and building.
import { mkdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** @param {string} lock */
function isAbandoned(lock) {
  try {
    process.kill(Number(readlinkSync(lock)), 0);
    return false;
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === 'ESRCH';
  }
}

/** @param {string} lock */
function take(lock) {
  mkdirSync(dirname(lock), { recursive: true });
  try {
    // A link appears together with its content, which a file does not.
    symlinkSync(String(process.pid), lock);
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EEXIST') throw error;
    if (isAbandoned(lock)) rmSync(lock, { force: true });
    return false;
  }
}

/**
 * Runs `work` unless it is done, or another command gets it done first.
 * @param {string} lock
 * @param {() => boolean} isDone
 * @param {() => void | Promise<void>} work
 */
export async function doOnce(lock, isDone, work) {
  if (isDone()) return;
  while (!take(lock)) await sleep(100);
  try {
    if (!isDone()) await work();
  } finally {
    rmSync(lock, { force: true });
  }
}
