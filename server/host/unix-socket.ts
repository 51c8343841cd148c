// Unix sockets as doors and as locks: the kernel frees one when its process dies, which a pid file cannot promise.
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect, type Server, type Socket } from 'node:net';
import { codeOf } from '@/lib/errors';

/** Undefined when nobody listens there. */
export async function connectIfListening(path: string): Promise<Socket | undefined> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return socket;
  } catch (error) {
    if (['ENOENT', 'ECONNREFUSED'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

export async function isListening(path: string): Promise<boolean> {
  const socket = await connectIfListening(path);
  socket?.destroy();
  return socket !== undefined;
}

/** False when a live process listens there already. */
export async function listenAlone(server: Server, path: string): Promise<boolean> {
  try {
    await once(server.listen(path), 'listening');
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw error;
    if (await isListening(path)) return false;
    rmSync(path, { force: true });
    return listenAlone(server, path);
  }
}
