// Changing things on the server, and which reads go stale when something changes.
import type { ActionName, InputOf, OutputOf } from '@/lib/contracts';
import type { DroverEvent } from '@/lib/contracts/events';
import type { Session } from '@/lib/contracts/sessions';
import { KIT_READS } from '../(dashboard)/kit/reads';
import { PROVIDER_READS } from '../(dashboard)/providers/reads';
import { STANDING_READS } from '../(dashboard)/standing-agents/reads';
import { TASK_READS } from '../(dashboard)/tasks/reads';
import { api, hasCode } from './api';
import { goToLogin } from './login';
import { queryClient, refresh } from './queries';

const SESSION_READS: ActionName[] = ['sessions.list', 'sessions.get'];
const WORKSPACE_READS: ActionName[] = ['workspaces.list', 'workspaces.get', 'workspaces.listImportable'];
/** What shows the files of a workspace. A diff is read by its version, so it never goes stale. */
const CONTENT_READS: ActionName[] = [
  'files.list',
  'files.read',
  'files.search',
  'changes.list',
  'workspaces.summary',
];
const CHECKPOINT_READS: ActionName[] = ['checkpoints.list', ...CONTENT_READS];
/** Services come from a workspace's files too, but reading them runs no git. */
const FILE_READS: ActionName[] = [...CONTENT_READS, 'services.list'];
const LOCAL_READS: ActionName[] = [...CHECKPOINT_READS, 'services.list', 'services.setup'];
const MESSAGE_READS: ActionName[] = ['messages.list', 'messages.get', 'inputs.list'];
const PROJECT_READS: ActionName[] = ['projects.list', ...WORKSPACE_READS, ...SESSION_READS, ...TASK_READS];
const PEOPLE_READS: ActionName[] = ['users.list', 'teams.list', 'invitations.list', 'shares.list'];
const STALE_READS: Record<string, ActionName[]> = {
  session: SESSION_READS,
  driving: ['inputs.list', ...SESSION_READS],
  input: MESSAGE_READS,
  message: MESSAGE_READS,
  backup: ['backups.list', 'backups.getSettings'],
  standing: STANDING_READS,
  store: ['store.list'],
  key: ['keys.list'],
  audit: ['audit.list', 'audit.getRetention'],
  extension: ['extensions.list', 'extensions.log', 'extensions.actions', 'agents.list'],
  quota: ['quotas.list', 'quotas.mine'],
  channel: ['channels.list'],
  webhook: ['webhooks.list', 'webhooks.deliveries'],
  node: ['nodes.list'],
  copie: ['copies.list', ...TASK_READS],
  project: ['folders.list', 'copies.list', ...PROJECT_READS],
  share: ['shares.list', 'shares.presence', 'services.listActive', 'ports.list', ...PROJECT_READS],
  team: PEOPLE_READS,
  invitation: PEOPLE_READS,
  workspace: ['workspaces.log', 'git.branches', ...WORKSPACE_READS, ...FILE_READS, ...SESSION_READS],
  file: FILE_READS,
  change: CHECKPOINT_READS,
  checkpoint: CHECKPOINT_READS,
  inbox: ['inbox.list'],
  user: [...PEOPLE_READS, 'devices.list'],
  device: ['devices.list'],
  comment: ['comments.list'],
  git: ['git.log', 'git.branches', 'git.remotes', 'services.list', ...WORKSPACE_READS, ...CHECKPOINT_READS],
  service: ['services.list', 'services.listActive', 'services.setup', 'ports.list'],
  port: ['services.list', 'ports.list'],
  address: ['addresses.list'],
  variable: ['variables.list', 'services.list'],
  chat: ['chats.get', 'chats.turns', ...SESSION_READS],
  approval: ['approvals.list', 'inbox.list'],
  admin: ['admin.overview', 'admin.sessions', 'admin.alerts', 'queue.get'],
  server: ['admin.overview', 'queue.get'],
  queue: ['queue.get', 'queue.getSettings'],
  ...Object.fromEntries(['task', 'race', 'issue', 'plan', 'schedule'].map((area) => [area, TASK_READS])),
  pod: ['pods.list', 'pods.presets', ...PROVIDER_READS, 'chats.get'],
  // A chat offers the providers' models, and the kit's templates.
  provider: [...PROVIDER_READS, 'chats.get'],
  ...Object.fromEntries(
    ['kit', 'skill', 'prompt', 'tool', 'mcpServer'].map((area) => [area, [...KIT_READS, 'chats.get']]),
  ),
};
/** A program that stops working may have changed files or made commits, and no event says so. */
const AFTER_WORK_READS: ActionName[] = [
  'workspaces.summary',
  'changes.list',
  'files.list',
  'git.log',
  'services.list',
];
/** These move a branch that other workspaces are compared with, end an overlap, or may change a whole project. */
const REACHES_OTHERS =
  /^git\.(commit|merge|pull|push|fetch|switch)|^workspaces?\.(archive|delete|prune)|^variable/;

export interface StaleRead {
  name: ActionName;
  /** Only this workspace's read is stale. These run git, so the other workspaces are left alone. */
  workspaceId?: string;
}

/** Takes an event's type or an action's name: `session.exited` and `sessions.kill` touch the same reads. */
export function staleReads(cause: string, workspaceId?: unknown): StaleRead[] {
  const isLocal = typeof workspaceId === 'string' && !REACHES_OTHERS.test(cause);
  const singular = cause.replace(/((?<=ss)es|(?<!s)s)?\..*/, '');
  return (STALE_READS[singular] ?? []).map((name) =>
    isLocal && LOCAL_READS.includes(name) ? { name, workspaceId } : { name },
  );
}

export function staleAfter({ type, data, sessionId }: DroverEvent): StaleRead[] {
  const reads = staleReads(type, data.workspaceId);
  // A standing agent names its current chat, and comes and goes with its project.
  if (/^(session\.(created|archived|restored)|project\.|share\.)/.test(type))
    reads.push({ name: 'standing.get' }, { name: 'standing.list' });
  // A task shows what its agent asks.
  if (type === 'session.activity') reads.push(...staleReads('task'));
  // A person who types ends a loop of messages.
  if (type === 'session.input' || type === 'session.prompted') reads.push({ name: 'messages.list' });
  if (type !== 'session.exited' && (type !== 'session.activity' || data.activity === 'working')) return reads;
  const sessions = queryClient.getQueryData<Session[]>(['sessions.list', {}]);
  const workspaceId = sessions?.find(({ id }) => id === sessionId)?.workspaceId;
  return workspaceId ? [...reads, ...AFTER_WORK_READS.map((name) => ({ name, workspaceId }))] : reads;
}

export function isCostly({ name }: StaleRead): boolean {
  return CONTENT_READS.includes(name) || name.startsWith('git.');
}

export async function refreshReads(reads: StaleRead[]): Promise<void> {
  await Promise.all(reads.map(({ name, workspaceId }) => refresh([name], workspaceId)));
}

/** Resolves once the page shows the result, so a caller can go straight to what it made. */
export async function change<Name extends ActionName>(
  name: Name,
  input: InputOf<Name>,
  signal?: AbortSignal,
): Promise<OutputOf<Name>> {
  try {
    const output = await api.call(name, input, { signal });
    // A new workspace is named only by the answer.
    await refreshReads(staleReads(name, (input as { id?: string }).id ?? (output as { id?: string }).id));
    return output;
  } catch (error) {
    if (hasCode(error, 'unauthenticated')) goToLogin();
    throw error;
  }
}
