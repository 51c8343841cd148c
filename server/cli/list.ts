// `drover ls`.
import { type Command, Option } from 'commander';
import { allPages } from '@/lib/client';
import type { Session } from '@/lib/contracts/sessions';
import { formatAge } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { clientCommand, examples, once, projectOption } from './options';
import { print, shortId, stateOf, table } from './output';
import { Place } from './place';

interface Options {
  archived?: boolean;
  running?: boolean;
  tag?: string;
  project?: string;
  workspace?: string;
  parent?: string;
  quiet?: boolean;
}

/** Each is followed by its children. One whose parent is not in the list stands at the top. */
export function asTree<Item extends Pick<Session, 'id' | 'parentId'>>(
  items: Item[],
): [Item, depth: number][] {
  const children = new Map<string | null, Item[]>(items.map(({ id }) => [id, []]));
  const tops = items.filter((item) => !children.get(item.parentId)?.push(item));
  const below = (item: Item, depth: number): [Item, number][] => [
    [item, depth],
    ...(children.get(item.id) ?? []).flatMap((child) => below(child, depth + 1)),
  ];
  return tops.flatMap((item) => below(item, 0));
}

async function list(options: Options, command: Command): Promise<void> {
  const place = await Place.of(command);
  const { api } = place;
  const filter = {
    ...{ archived: options.archived, tag: options.tag, limit: LIMITS.pageItems },
    status: options.running ? ('running' as const) : undefined,
    projectId: await place.idIfAny('project', options.project),
    workspaceId: await place.idIfAny('workspace', options.workspace),
    parentId: await place.idIfAny('session', options.parent),
  };
  const [items, projects, nodes] = await Promise.all([
    allPages((cursor) => api.call('sessions.list', { ...filter, cursor })),
    allPages((cursor) => api.call('projects.list', { cursor, limit: LIMITS.pageItems })),
    place.nodes(),
  ]);
  const withMachine = (cell = ''): string[] => (nodes.length > 0 ? [cell] : []);
  const rows = asTree(items).map(([session, depth]) => [
    shortId(session.id),
    (depth > 0 ? `${'  '.repeat(depth - 1)}└ ` : '') + session.name,
    stateOf(session),
    projects.find(({ id }) => id === session.projectId)?.name ?? '',
    ...withMachine(nodes.find(({ id }) => id === session.nodeId)?.name),
    formatAge(session.createdAt, Date.now()),
    session.tags.join(','),
  ]);
  const text =
    rows.length > 0
      ? table([['ID', 'NAME', 'STATE', 'PROJECT', ...withMachine('MACHINE'), 'AGE', 'TAGS'], ...rows])
      : 'No sessions. Start one with: drover run -- COMMAND';
  print(command, { items, nextCursor: null }, options.quiet ? items.map(({ id }) => id).join('\n') : text);
}

export function addListCommand(program: Command): void {
  const command = clientCommand(program, 'ls', 'list sessions, with children under their parent')
    .option('--running', 'only those that run')
    .option('--tag <tag>', 'only those with this tag', once)
    .addOption(projectOption('only those of this project; . is the current one'))
    .option('--workspace <workspace>', 'only those of this workspace')
    .option('--parent <session>', 'only those that this session has started')
    .option('--archived', 'the archived ones instead')
    .addOption(new Option('-q, --quiet', 'print only their ids').conflicts('json'))
    .action(list);
  examples(command, 'ls --running --project .', 'ls --tag workers --json');
}
