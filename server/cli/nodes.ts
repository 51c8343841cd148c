// Nodes as the CLI shows them: their names, their table, and what is wrong with them.
import type { Node } from '@/lib/contracts/nodes';
import type { Check } from '@/lib/contracts/system';
import { formatAge, formatBytes } from '@/lib/format';
import { nodeStanding } from '@/lib/node-standing';
import type { Api } from './connect';
import { table } from './output';

/** Empty with one machine, and for a key that may not list them: a command is still of use without. */
export async function severalNodes(api: Api): Promise<Node[]> {
  const page = await api.call('nodes.list', { brief: true }).catch(() => undefined);
  return page && page.items.length > 1 ? page.items : [];
}

function cellsOf(node: Node): Record<string, string> {
  const { name, online, isThis, labels, seenAt, details } = node;
  const load = online ? details?.load : undefined;
  const marks = [isThis && 'this', online && details?.leads && 'leads'].filter(Boolean);
  return {
    NAME: name,
    STATE: [nodeStanding(node) + (online ? '' : ` for ${formatAge(seenAt, Date.now())}`), ...marks].join(
      ', ',
    ),
    ...(details && {
      VERSION: details.version,
      LOAD: load ? `${load.load.toFixed(1)}/${load.cores}` : '',
      MEMORY: load ? `${Math.round((100 * load.memoryUsedBytes) / load.memoryBytes)}%` : '',
      'FREE DISK': load ? formatBytes(load.diskFreeBytes) : '',
      TASKS: `${details.tasks}/${details.slots}`,
      SESSIONS: String(details.sessions),
    }),
    LABELS: labels.join(','),
  };
}

export function nodesTable(nodes: Node[]): string {
  const rows = nodes.map(cellsOf);
  const problems = nodes.flatMap(({ name, details }) =>
    (details?.problems ?? []).map(({ message, hint }) => `\n${name}: ${message}\n  → ${hint}`),
  );
  return [table([Object.keys(rows[0] ?? {}), ...rows.map((row) => Object.values(row))]), ...problems].join(
    '\n',
  );
}

/** One machine that is well is not mentioned. */
export function nodeChecks(nodes: Node[]): Check[] {
  return nodes.flatMap((node): Check[] => {
    const name = `Machine ${node.name}`;
    const problems = (node.details?.problems ?? []).map((one): Check => ({ name, level: 'problem', ...one }));
    if (!node.online) {
      const message = `Offline for ${formatAge(node.seenAt, Date.now())}`;
      const hint = 'Start Drover on it. If it is gone for good, an admin can use `drover nodes remove`.';
      return [{ name, level: 'warning', message, hint }, ...problems];
    }
    if (problems.length > 0 || nodes.length === 1) return problems;
    return [{ name, level: 'ok', message: `It is ${nodeStanding(node)}` }];
  });
}
