#!/usr/bin/env node
// The `drover` command. Plain JavaScript for any Node from 20 up: it installs and builds what is missing, then runs it.
import module from 'node:module';
import { pathToFileURL } from 'node:url';
import { compileCacheDir, readyAppDir } from './ready.mjs';

/** The other commands are clients, which run on Node 20 too and so need no second process there. */
const NEED_NEW_NODE = ['serve', 'stop', 'doctor', 'mcp'];

const args = process.argv.slice(2);
const web = args[0] === 'serve' && !args.includes('--help') && !args.includes('-h');
const appDir =
  (!NEED_NEW_NODE.includes(args[0] ?? '') && readyAppDir()) ||
  (await (await import('./prepare.mjs')).prepare({ web }));

module.enableCompileCache?.(compileCacheDir(appDir));
await import(pathToFileURL(`${appDir}/dist/drover.mjs`).href);
