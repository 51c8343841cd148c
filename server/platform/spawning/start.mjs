// Starts one program. Plain JavaScript, since the helper runs it as it is.
import { spawn } from 'node:child_process';

/** @typedef {{ argv: string[], cwd: string, env: Record<string, string>, input?: string | Uint8Array }} Program */
/** @typedef {{ output: Uint8Array } | { errors: string } | { status: number | null } | { failure: { code?: string, message: string } }} News */

/**
 * `tell` ends with a status or a failure. Gives the way to stop it.
 * @param {Program} program
 * @param {(news: News) => void} tell
 * @returns {() => void}
 */
export function start({ argv: [name = '', ...args], cwd, env, input }, tell) {
  /** @param {NodeJS.ErrnoException} error */
  const fail = ({ code, message }) => tell({ failure: { code, message } });
  try {
    // Detached, so that ssh has no terminal to ask on, and so that helpers end with it.
    const child = spawn(name, args, { cwd, env: /** @type {NodeJS.ProcessEnv} */ (env), detached: true });
    child.on('error', fail).on('close', (status) => tell({ status }));
    // If it has stopped reading, its exit code says why.
    child.stdin.on('error', () => undefined).end(input);
    child.stdout.on('data', (output) => tell({ output }));
    child.stderr.setEncoding('utf8').on('data', (errors) => tell({ errors }));
    return () => {
      if (child.pid && child.exitCode === null && child.signalCode === null)
        process.kill(-child.pid, 'SIGTERM');
    };
  } catch (error) {
    queueMicrotask(() => fail(/** @type {Error} */ (error)));
    return () => undefined;
  }
}
