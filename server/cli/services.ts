// `drover up`, `down` and `restart`.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { ServiceList } from '@/lib/contracts/services';
import type { Workspace } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import type { Api } from './connect';
import { clientCommand, examples, projectOption, repeated } from './options';
import { print, printable, table, wantsJson } from './output';
import { listWorkspaces, Place } from './place';
import { chooseWorkspaces, labelOf } from './workspaces';

const POLL_MS = 150;
const LOG_LINES = 20;

interface Options {
  service?: string[];
  base?: string;
  all?: boolean;
}

type Say = (line: string) => void;

/** Progress goes to standard error, each line once. */
function progressOf(command: Command): Say {
  const said = new Set<string>();
  return (line) => {
    if (!wantsJson(command) && !said.has(line)) console.error(printable(line));
    said.add(line);
  };
}

async function workspaceFor(
  place: Place,
  branch: string | undefined,
  base: string | undefined,
  say: Say,
): Promise<Workspace> {
  const { api } = place;
  const here = await place.workspace({ add: true });
  if (!branch) return here;
  const { projectId } = here;
  const isIt = (workspace: Workspace): boolean => workspace.branch === branch;
  const live = (await listWorkspaces(api, { projectId })).find(isIt);
  if (live) return live;
  const archived = (await listWorkspaces(api, { projectId, archived: true })).find(isIt);
  const made = await (archived
    ? api.call('workspaces.restore', { id: archived.id })
    : api.call('workspaces.create', { projectId, branch, base }));
  say(`${archived ? 'Restoring' : 'Preparing'} the branch ${made.branch} in ${made.path}.`);
  return made;
}

async function prepared(api: Api, given: Workspace, say: Say): Promise<Workspace> {
  const { id } = given;
  let workspace =
    given.status === 'failed' && !given.isMain ? await api.call('workspaces.retry', { id }) : given;
  for (; workspace.status === 'preparing'; workspace = await api.call('workspaces.get', { id })) {
    say(`${workspace.step}…`);
    await sleep(POLL_MS);
  }
  if (workspace.status === 'ready') return workspace;
  say((await api.call('workspaces.log', { id })).text.trimEnd().split('\n').slice(-LOG_LINES).join('\n'));
  throw new DroverError(
    'conflict',
    `The workspace is not ready: ${workspace.problem?.message}`,
    'Mend the cause, and run this again.',
  );
}

/** Until none is starting, or those that are wait for one that has failed. */
async function settled(api: Api, id: string, say: Say): Promise<ServiceList> {
  for (;;) {
    const list = await api.call('services.list', { id });
    const stuck = new Set<string>();
    for (const { name, status, definition } of list.items)
      if (status === 'failed' || definition.dependsOn?.some((other) => stuck.has(other))) stuck.add(name);
    const starting = list.items.filter(({ name, status }) => status === 'starting' && !stuck.has(name));
    if (starting.length === 0) return list;
    for (const { name, message } of starting) say(`${name}: ${message ?? 'Starting…'}`);
    await sleep(POLL_MS);
  }
}

function report({ items, problems }: ServiceList): string {
  const rows = items.map(({ name, status, port, previewUrl, active }) => [
    ...[name, status, active && port ? `localhost:${port}` : ''],
    (active && previewUrl) || '',
  ]);
  const notes = items.flatMap(({ name, message, lastLines, guess, active }) => [
    ...(message ? [`${name}: ${message}`, ...lastLines.map((line) => `  ${line}`)] : []),
    ...(guess?.doubt && !active
      ? [`${name} was not started: ${guess.doubt} Start it with --service ${name}.`]
      : []),
  ]);
  const lines = [...notes, ...problems.map(({ message, hint = '' }) => `${message} ${hint}`)];
  return [
    table([['SERVICE', 'STATUS', 'DIRECT', 'PREVIEW'], ...rows]),
    ...(lines.length > 0 ? ['', ...lines] : []),
  ].join('\n');
}

function failIfAny(lists: ServiceList[], names: string[] | undefined): void {
  const asked = names?.map((name) => name.toLowerCase());
  const items = lists
    .flatMap((list) => list.items)
    .filter(({ name }) => asked?.includes(name.toLowerCase()) ?? true);
  if (items.some(({ status }) => status === 'failed' || status === 'starting')) process.exitCode = 1;
}

async function up(
  branch: string | undefined,
  { service: names, base }: Options,
  command: Command,
): Promise<void> {
  const place = await Place.of(command);
  const { api } = place;
  const say = progressOf(command);
  const { id } = await prepared(api, await workspaceFor(place, branch, base, say), say);
  await api.call('services.startAll', { id, names });
  const list = await settled(api, id, say);
  print(command, list, report(list));
  failIfAny([list], names);
}

async function change(
  verb: 'stop' | 'restart',
  branch: string | undefined,
  { service: names, all }: Options,
  command: Command,
): Promise<void> {
  const place = await Place.of(command);
  const { api } = place;
  const say = progressOf(command);
  async function one(workspace: Workspace): Promise<(ServiceList & { label: string })[]> {
    const { id } = workspace;
    const { items } = await api.call('services.list', { id });
    const inUse = items.filter(({ name, status }) => status !== 'stopped' && (names?.includes(name) ?? true));
    // With --all, a workspace where they do not run is left as it is.
    if (all && inUse.length === 0) return [];
    await api.call(`services.${verb}All`, {
      id,
      names: all && names ? inUse.map(({ name }) => name) : names,
    });
    return [{ ...(await settled(api, id, say)), label: labelOf(workspace) }];
  }
  const lists = (await Promise.all((await chooseWorkspaces(place, { branch, all })).map(one))).flat();
  const text = lists.map((list) => (all ? `${list.label}\n${report(list)}` : report(list))).join('\n\n');
  const answer = {
    items: lists.flatMap(({ items }) => items),
    nextCursor: null,
    problems: lists.flatMap(({ problems }) => problems),
  };
  print(command, answer, text || 'No service was running.');
  if (verb === 'restart') failIfAny(lists, names);
}

export function addServiceCommands(program: Command): void {
  const serviceCommand = (usage: string, description: string): Command =>
    clientCommand(program, usage, description)
      .addOption(projectOption())
      .option('--service <name>', 'only this service; repeatable', repeated);

  const upCommand = serviceCommand(
    'up [branch]',
    "start the services of this workspace, or of a branch's, and print their addresses",
  )
    .option('--base <ref>', 'the base, if the branch is new')
    .action(up);
  examples(upCommand, 'up', 'up fix-login --service web');
  for (const [name, verb] of [
    ['down', 'stop'],
    ['restart', 'restart'],
  ] as const) {
    serviceCommand(`${name} [branch]`, `${verb} the services of this workspace, or of a branch's`)
      .option('--all', 'in every workspace of this project')
      .action((branch: string | undefined, options: Options, command: Command) =>
        change(verb, branch, options, command),
      );
  }
}
