#!/usr/bin/env node
// The `drover` command. Plain JavaScript for any Node from 20 up: it installs and builds what is missing, then runs it.
import module from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildServer, buildWeb, compileCacheDir, prepareAppDir } from './build.mjs';
import { installIfNeeded } from './install.mjs';
import { fail, handOverIfNodeIsOld } from './run.mjs';

const args = process.argv.slice(2);
const serves = args[0] === 'serve' && !args.includes('--help') && !args.includes('-h');

/** @type {string} */
let appDir;
try {
  await installIfNeeded({ dev: false });
  await handOverIfNodeIsOld();
  appDir = await prepareAppDir();
  await buildServer(appDir);
  if (serves) await buildWeb(appDir);
} catch (error) {
  fail(error);
}
module.enableCompileCache(compileCacheDir(appDir));
await import(pathToFileURL(join(appDir, 'dist', 'drover.mjs')).href);
