// The host: a small detached process that owns every session and service, so that the server can come and go.
// Arguments: the path of its socket, and the folder for sessions.
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { serveConnection } from './connection';
import { Registry } from './registry';
import { Supervisor } from './services/supervisor';
import { listenAlone } from './unix-socket';

const ORPHAN_CHECK_MS = 5000;

const [socketPath = '', sessionsDir = ''] = process.argv.slice(2);
const registry = new Registry(sessionsDir);
const supervisor = new Supervisor(registry);
const server = createServer((socket) => serveConnection(socket, { registry, supervisor }, shutdown));

async function shutdown(): Promise<void> {
  await supervisor.stopAll().catch(console.error);
  await registry.killAll();
  server.close();
  // After the answer has gone out.
  setImmediate(() => process.exit(0));
}

// A fault in one terminal, or a log on a full disk, must not take the other terminals with it.
process.on('uncaughtException', (error) => console.error(error));
process.stderr.on('error', () => undefined);

if (!(await listenAlone(server, socketPath))) process.exit(0);

// With its data folder deleted and nothing left to run, nobody will come for this host again.
setInterval(() => {
  if (registry.running().length === 0 && supervisor.isIdle && !existsSync(dirname(sessionsDir)))
    process.exit(0);
}, ORPHAN_CHECK_MS);
