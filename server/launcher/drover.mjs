#!/usr/bin/env node
// The `drover` command. Plain JavaScript for any Node from 20 up: it installs and builds what is missing, then runs it.
import module from 'node:module';
import { compileCacheDir, readyAppDir } from './ready.mjs';

/** The other commands are mere clients. They have a build of their own, which runs on Node 20 too. */
const NEED_WHOLE_BUILD = ['serve', 'stop', 'service', 'node', 'doctor', 'mcp'];

const args = process.argv.slice(2);
const isClient = !NEED_WHOLE_BUILD.includes(args[0] ?? '');
const web = args[0] === 'serve' && !args.includes('--help') && !args.includes('-h');
if (web) (await import('./heap.mjs')).restartWithServerFlags();
const appDir = (isClient && readyAppDir()) || (await (await import('./prepare.mjs')).prepare({ web }));

module.enableCompileCache?.(compileCacheDir(appDir));
if (isClient) module.createRequire(import.meta.url)(`${appDir}/dist/client.cjs`);
else await import((await import('node:url')).pathToFileURL(`${appDir}/dist/drover.mjs`).href);
