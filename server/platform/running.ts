// Whether a data folder has a server. Apart from instance.ts, since every client command loads it.
import { isListening } from '../host/unix-socket';
import { assertPrivate, type DataPaths } from './config';

export async function isServerRunning(paths: DataPaths): Promise<boolean> {
  assertPrivate(paths.socketDir);
  return isListening(paths.serverSocket);
}
