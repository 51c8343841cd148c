// Finds where a service listens: on the port that it was given or, if it ignores that, on one of its own choosing.
import { listListeners, reachableAt } from '../listeners';
import { ledBy, treeOf } from '../process-tree';
import { listProcesses, nameOf } from '../processes';
import type { Endpoint } from '../protocol';
import { findOnLoopback } from './checks';

/** A scan reads every process. Another port must show in two in a row, which gives the right one time to come. */
const SCAN_MS = 1000;
/** From here up the system hands ports to whoever asks, such as a build tool's daemon. */
const FIRST_EPHEMERAL_PORT = 32_768;
const isDebugger = (port: number): boolean => (port >= 9229 && port <= 9239) || [5005, 5678].includes(port);

/** `reserved` are the workspace's other named ports, which a service may open on purpose. */
export function createLocator(
  pid: number,
  port: number,
  reserved: number[],
): () => Promise<Endpoint | undefined> {
  let scannedAtMs = performance.now();
  let candidate: Endpoint | undefined;
  let settled: Endpoint | undefined;

  return async () => {
    const given = await findOnLoopback(port);
    if (given || settled || performance.now() - scannedAtMs < SCAN_MS) return given ?? settled;
    const pids = treeOf(await listProcesses(false), ledBy(pid)).map((one) => one.pid);
    const own = (await listListeners(pids)).filter((socket) => socket.pid).sort((a, b) => a.port - b.port);
    scannedAtMs = performance.now();
    const found =
      own.find((socket) => socket.port === port) ??
      own.find(
        (one) => one.port < FIRST_EPHEMERAL_PORT && !isDebugger(one.port) && !reserved.includes(one.port),
      );
    if (found && found.port === candidate?.port) settled = candidate;
    candidate = found && { port: found.port, address: reachableAt(found.address) };
    return settled;
  };
}

/** Such as "node (process 412)". Undefined while the port is free. */
export async function holderOf(port: number): Promise<string | undefined> {
  if (!(await listListeners()).some((socket) => socket.port === port)) return undefined;
  const sockets = await listListeners((await listProcesses(false)).map(({ pid }) => pid));
  const socket = sockets.find((one) => one.port === port);
  if (!socket) return undefined;
  return socket.pid ? `${await nameOf(socket.pid)} (process ${socket.pid})` : "another user's program";
}
