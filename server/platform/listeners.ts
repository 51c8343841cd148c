// What listens on this machine, and who started it.
import { listListeners, type ListeningSocket } from '../host/listeners';
import { folderOf, listProcesses, nameOf } from '../host/processes';

export { reachableAt } from '../host/listeners';

export interface OwnedPort {
  port: number;
  addresses: string[];
  pid: number | null;
  program: string | null;
  folder: string | undefined;
  /** The session or service that it, or its nearest marked ancestor, carries in its environment. */
  mark: string | undefined;
}

export async function portsInUse(): Promise<Set<number>> {
  return new Set((await listListeners()).map(({ port }) => port));
}

/** By port, without this server's own. `leaders` marks programs whose environment cannot be read. */
export async function listOwnedPorts(leaders: Map<number, string>): Promise<OwnedPort[]> {
  const table = new Map((await listProcesses(true)).map((one) => [one.pid, one]));
  const sockets = (await listListeners([...table.keys()])).filter(({ pid }) => pid !== process.pid);
  function markOf(pid: number | undefined): string | undefined {
    // Bounded, since the table is read over time and a reused pid could close a loop.
    for (
      let one = table.get(pid ?? 0), depth = 0;
      one && depth < 100;
      one = table.get(one.parentPid), depth++
    ) {
      const mark = one.sessionId ?? leaders.get(one.pid);
      if (mark) return mark;
    }
    return undefined;
  }
  async function describe(same: ListeningSocket[]): Promise<OwnedPort> {
    const { port = 0, pid } = same[0] ?? {};
    return {
      ...{ port, pid: pid ?? null, mark: markOf(pid) },
      addresses: [...new Set(same.map(({ address }) => address))],
      program: pid ? await nameOf(pid) : null,
      folder: pid ? await folderOf(pid) : undefined,
    };
  }
  const groups = Map.groupBy(sockets, ({ port, pid }) => `${port} ${pid}`);
  return (await Promise.all([...groups.values()].map(describe))).sort((a, b) => a.port - b.port);
}
