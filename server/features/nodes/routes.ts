// Which node runs an action. It follows from the path, so a new action on a session or a workspace needs no line here.
import type { Action } from '@/lib/action';
import { type ActionName, actions } from '@/lib/contracts';
import type { Holder } from '../../platform/cluster';

export type Route = ({ to: 'asked' | 'leader' | 'first' } | { to: Holder; field: string }) & {
  /** While that node is offline, what the database knows will do. */
  orAsked?: boolean;
};

const BY_PATH: [RegExp, Route][] = [
  [/^(\/admin)?\/sessions\/:id/, { to: 'session', field: 'id' }],
  [/^\/workspaces\/:id/, { to: 'workspace', field: 'id' }],
  [/^\/projects\/:id/, { to: 'project', field: 'id' }],
  [/^\/projects\/:projectId\/(worktrees|prune)/, { to: 'project', field: 'projectId' }],
  [/^\/approvals\/:id/, { to: 'approval', field: 'id' }],
  [/^\/pods\/:id/, { to: 'pod', field: 'id' }],
  [/^\/standing-agents\/:id/, { to: 'standing', field: 'id' }],
  // Their files are there.
  [/^\/(extensions|kit|skills)(\/|$)/, { to: 'first' }],
  // Their couriers are there.
  [/^\/webhooks\/?/, { to: 'leader' }],
];

const OWN: Partial<Record<ActionName, Route>> = {
  'sessions.create': { to: 'workspace', field: 'workspaceId' },
  'workspaces.create': { to: 'project', field: 'projectId' },
  'workspaces.import': { to: 'project', field: 'projectId' },
  'tasks.create': { to: 'project', field: 'projectId' },
  'tasks.update': { to: 'task', field: 'id' },
  'races.create': { to: 'project', field: 'projectId' },
  'schedules.create': { to: 'project', field: 'projectId' },
  'standing.create': { to: 'project', field: 'projectId' },
  'standing.clone': { to: 'project', field: 'projectId' },
  'schedules.update': { to: 'schedule', field: 'id' },
  'variables.import': { to: 'scope', field: 'id' },
  'mcpServers.check': { to: 'project', field: 'projectId' },
  // Changes to a kit take turns there.
  'prompts.save': { to: 'first' },
  'mcpServers.save': { to: 'first' },
  'mcpServers.paste': { to: 'first' },
};

/** These need only the database. */
const ANYWHERE: ActionName[] = [
  ...(['pods.get', 'pods.presets', 'standing.get'] as const),
  ...(['projects.get', 'projects.rename', 'projects.trust', 'projects.setPolicy'] as const),
  ...(['copies.list', 'copies.remove', 'addresses.list', 'addresses.save', 'addresses.delete'] as const),
  ...(['sessions.get', 'inputs.list', 'messages.release', 'webhooks.list', 'webhooks.deliveries'] as const),
  ...(['extensions.actions', 'kit.dismissOffer'] as const),
];

/** These are better from the node itself. */
const ALSO_OFFLINE: ActionName[] = [
  ...(['workspaces.get', 'shares.presence'] as const),
  ...(['chats.get', 'chats.messages', 'chats.turns', 'chats.export'] as const),
  ...(['extensions.list', 'extensions.disable', 'skills.list', 'kit.switch', 'kit.listImportable'] as const),
];

export function routeOf(name: ActionName): Route {
  const { path }: Action = actions[name];
  const route = OWN[name] ?? BY_PATH.find(([pattern]) => pattern.test(path))?.[1];
  if (!route || ANYWHERE.includes(name)) return { to: 'asked' };
  return { ...route, orAsked: ALSO_OFFLINE.includes(name) };
}
