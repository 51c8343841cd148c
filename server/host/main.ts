// The host: a small detached process that owns every session and service, so that the server can come and go.
// Arguments: the path of its socket, and the folder for sessions.
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { Chats } from './chat/chats';
import { serveConnection } from './connection';
import { Registry } from './registry';
import { Supervisor } from './services/supervisor';
import { listenAlone } from './unix-socket';

const ORPHAN_CHECK_MS = 5000;

const [socketPath = '', sessionsDir = ''] = process.argv.slice(2);
const registry = new Registry(sessionsDir);
const supervisor = new Supervisor(registry);
const chats = new Chats((id) => registry.dirOf(id));
const server = createServer((socket) => serveConnection(socket, { registry, supervisor, chats }, shutdown));

async function shutdown(): Promise<void> {
  await supervisor.stopAll().catch(console.error);
  await Promise.all([registry.killAll(), chats.stopAll()]);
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
  const isIdle = registry.running().length === 0 && supervisor.isIdle && chats.awake().length === 0;
  if (isIdle && !existsSync(dirname(sessionsDir))) process.exit(0);
}, ORPHAN_CHECK_MS);
