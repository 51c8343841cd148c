// `npm run dev`: the page reloads in place, and the server restarts when its sources change. Sessions go on.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { context } from 'esbuild';
import { serverBuildOptions } from './build.mjs';
import { PACKAGE_DIR } from './ready.mjs';

/** @type {import('node:child_process').ChildProcess | undefined} */
let server;

async function stop() {
  if (server?.kill()) await once(server, 'exit');
}

/** @param {import('esbuild').BuildResult} result */
async function restart(result) {
  if (result.errors.length > 0) return;
  rmSync(join(PACKAGE_DIR, 'dist', 'server.stamp'), { force: true });
  await stop();
  const args = [join(PACKAGE_DIR, 'dist', 'drover.mjs'), 'serve', '--dev', ...process.argv.slice(2)];
  server = spawn(process.execPath, args, { stdio: [0, 1, 2, 'ipc'] });
}

const options = serverBuildOptions(PACKAGE_DIR);
const builder = await context({
  ...options,
  plugins: [...(options.plugins ?? []), { name: 'restart', setup: (build) => build.onEnd(restart) }],
});
await builder.watch();

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => void stop().then(() => process.exit()));
