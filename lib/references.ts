// Finds what a person or an agent means by a name, an id or the start of an id.
import type { ActionName, InputOf, OutputOf } from './contracts';
import type { Page } from './contracts/common';
import { DroverError } from './errors';
import { LIMITS } from './limits';
import { nearestFirst } from './nearest';

export type Call = <Name extends ActionName>(name: Name, input: InputOf<Name>) => Promise<OutputOf<Name>>;

export interface Scope {
  /** Of several with one name, this project's is meant. */
  projectId?: string;
  /** The workspace, session or project that holds a thing such as a checkpoint. */
  ownerId?: string;
}

export interface Candidate {
  id: string;
  /** The first is the one to show. */
  names: string[];
  projectId?: string;
  /** Of several with one name, a live one is meant. */
  live?: boolean;
  /** Of several with one name that have all ended, the newest is meant. */
  isRun?: boolean;
  note?: string;
}

/** A shorter word, such as `db`, is too likely a name that only happens to start an id. */
const MIN_PREFIX = 4;
const SHOWN = 8;
const SHOWN_CHARS = 60;
const WHOLE_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

async function newest<Item>(
  load: (paging: { cursor?: string; limit: number }) => Promise<Page<Item>>,
): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = await load({ cursor, limit: LIMITS.pageItems });
    items.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor && items.length < LIMITS.referenceItems);
  return items;
}

type Loader = (call: Call, from: { archived: boolean; id: string }) => Promise<Candidate[]>;

const LOADERS = {
  session: async (call, { archived }) =>
    (await newest((page) => call('sessions.list', { ...page, archived }))).map(
      ({ id, name, projectId, status }) => ({
        ...{ id, projectId, names: [name] },
        ...{ live: status === 'running', note: status, isRun: true },
      }),
    ),
  async project(call) {
    const projects = await newest((page) => call('projects.list', page));
    // On two machines, two projects may have the same name and path.
    const isSpread = projects.some(({ nodeId }) => nodeId !== projects[0]?.nodeId);
    const nodes = isSpread ? (await call('nodes.list', { brief: true })).items : [];
    return projects.map(({ id, name, path, nodeId }) => {
      const node = nodes.find((one) => one.id === nodeId);
      return { id, projectId: id, names: [name, path], note: node ? `${node.name}:${path}` : path };
    });
  },
  async workspace(call, { archived }) {
    const [workspaces, projects] = await Promise.all([
      newest((page) => call('workspaces.list', { ...page, archived })),
      newest((page) => call('projects.list', page)),
    ]);
    return workspaces.map(({ id, projectId, branch, path, isMain }) => {
      const project = projects.find((other) => other.id === projectId)?.name ?? '';
      const name = branch ?? path.slice(path.lastIndexOf('/') + 1);
      const names = [name, `${project}:${name}`, path, ...(isMain ? [project] : [])];
      return { id, projectId, names, note: `in ${project}` };
    });
  },
  task: async (call) =>
    (await newest((page) => call('tasks.list', page))).map(({ id, projectId, title, branch, status }) => ({
      ...{ id, projectId, names: branch ? [title, branch] : [title] },
      ...{ live: status !== 'done' && status !== 'cancelled', note: status },
    })),
  async race(call) {
    const tasks = await newest((page) => call('tasks.list', page));
    const races = tasks.flatMap(({ raceId: id, projectId, title }) =>
      id ? [[id, { id, projectId, names: [title] }] as const] : [],
    );
    return [...new Map(races).values()].map((race) => ({ ...race, names: [...race.names] }));
  },
  plan: async (call) =>
    (await newest((page) => call('plans.list', page))).map(({ id, projectId, name, status }) => ({
      ...{ id, projectId, names: [name] },
      ...{ live: status !== 'done', note: status },
    })),
  schedule: async (call) =>
    (await newest((page) => call('schedules.list', page))).map(({ id, projectId, title }) => ({
      ...{ id, projectId },
      names: [title],
    })),
  standing: async (call) =>
    (await newest((page) => call('standing.list', { ...page, status: 'any' }))).map(
      ({ id, name, status }) => ({ id, names: [name], live: status === 'ready', note: status }),
    ),
  message: async (call) =>
    (await newest((page) => call('messages.list', page))).map(({ id, from, to }) => ({
      ...{ id, names: [] },
      note: `from ${from.name} to ${to.name}`,
    })),
  device: async (call) =>
    (await call('devices.list', {})).items.map(({ id, name }) => ({ id, names: [name] })),
  webhook: async (call) =>
    (await call('webhooks.list', {})).items.map(({ id, name }) => ({ id, names: [name] })),
  approval: async (call) => (await call('approvals.list', {})).items.map(unnamed),
  input: async (call, { id }) => (await call('inputs.list', { id })).items.map(unnamed),
  turn: async (call, { id }) => (await newest((page) => call('chats.turns', { ...page, id }))).map(unnamed),
  comment: async (call, { id }) => (await call('comments.list', { id })).items.map(unnamed),
  checkpoint: async (call, { id }) =>
    (await newest((page) => call('checkpoints.list', { ...page, id }))).map(unnamed),
  address: async (call, { id }) => (await call('addresses.list', { id })).items.map(unnamed),
} satisfies Record<string, Loader>;

export type Kind = keyof typeof LOADERS;

export function isKind(word: string): word is Kind {
  return Object.hasOwn(LOADERS, word);
}

function unnamed({ id }: { id: string }): Candidate {
  return { id, names: [] };
}

/** Newest first. */
export function candidatesOf(
  call: Call,
  kind: Kind,
  scope: Scope = {},
  archived = false,
): Promise<Candidate[]> {
  return LOADERS[kind](call, { archived, id: scope.ownerId ?? '' });
}

/** Those that fit best: none, the one that is meant, or several that fit equally well. */
export function bestFits(candidates: Candidate[], reference: string, { projectId }: Scope = {}): Candidate[] {
  const lower = reference.toLowerCase();
  const rules: ((candidate: Candidate) => boolean)[] = [
    ({ id }) => id === lower,
    ({ names }) => names.includes(reference),
    ({ names }) => names.some((name) => name.toLowerCase() === lower),
    ({ id }) => lower.length >= MIN_PREFIX && id.startsWith(lower),
  ];
  const rule = rules.findIndex((fits) => candidates.some(fits));
  const found = candidates.filter((candidate) => rules[rule]?.(candidate));
  // Nothing says which of two ids was meant.
  if (rule === rules.length - 1) return found;
  const here = found.filter((candidate) => projectId !== undefined && candidate.projectId === projectId);
  const near = here.length > 0 ? here : found;
  const live = near.filter((candidate) => candidate.live);
  if (live.length > 0) return live;
  const isOneLine = near.every(({ isRun, projectId }) => isRun && projectId === near[0]?.projectId);
  return isOneLine ? near.slice(0, 1) : near;
}

function clipped(text: string): string {
  return text.length > SHOWN_CHARS ? `${text.slice(0, SHOWN_CHARS)}…` : text;
}

function listed(candidates: Candidate[]): string {
  const shown = candidates.slice(0, SHOWN).map(({ id, names: [name], note }) => {
    const details = [name && id.slice(0, 8), note && clipped(note)].filter(Boolean).join(', ');
    return `${name ? clipped(name) : id.slice(0, 8)}${details && ` (${details})`}`;
  });
  return shown.join(', ') + (candidates.length > SHOWN ? ` and ${candidates.length - SHOWN} more` : '');
}

/** The id of what is meant. A whole id is taken at its word, so it costs no request. */
export async function resolve(call: Call, kind: Kind, reference: string, scope: Scope = {}): Promise<string> {
  if (WHOLE_ID.test(reference)) return reference.toLowerCase();
  const current = await candidatesOf(call, kind, scope);
  let found = bestFits(current, reference, scope);
  if (found.length === 0 && (kind === 'session' || kind === 'workspace'))
    found = bestFits(await candidatesOf(call, kind, scope, true), reference, scope);

  const [first] = found;
  if (first && found.length === 1) return first.id;
  const quoted = `"${clipped(reference)}"`;
  if (first) {
    const plural = kind === 'address' ? 'addresses' : `${kind}s`;
    throw new DroverError(
      'conflict',
      `${quoted} fits several ${plural}: ${listed(found)}.`,
      'Use one of those ids.',
    );
  }
  const nearest = nearestFirst(current, reference, ({ id, names }) => [...names, id.slice(0, 8)]);
  throw new DroverError(
    'not_found',
    `There is no ${kind} ${quoted}.`,
    nearest.length > 0 ? `The nearest: ${listed(nearest)}.` : 'There is none at all.',
  );
}
