// Events as sentences that a person can read.
import { APPROVAL_POLICIES } from '@/lib/approval-policies';
import type { DroverEvent } from '@/lib/contracts/events';
import type { ApprovalPolicy } from '@/lib/contracts/projects';
import type { EventType } from '@/lib/event-types';
import { count, formatBytes } from '@/lib/format';
import { ACCESS_SENTENCES } from './access-sentences';
import { AUTOMATION_SENTENCES } from './automation-sentences';
import { BACKUP_SENTENCES } from './backup-sentences';
import { POD_SENTENCES } from './pod-sentences';
import { emittedSentence, EXTENSION_SENTENCES } from './extension-sentences';
import { NODE_SENTENCES } from './node-sentences';
import { PEOPLE_SENTENCES } from './people-sentences';
import type { Data, Sentence } from './sentence';
import { STANDING_SENTENCES } from './standing-sentences';
import { TASK_SENTENCES } from './task-sentences';
import { CHANNEL_SENTENCES } from './channel-sentences';
import { WEBHOOK_SENTENCES } from './webhook-sentences';

const PROJECT_VERBS: Record<string, string> = { clone: 'cloned', empty: 'created' };
const ACTIVITY_PHRASES: Record<string, string> = {
  working: 'started working',
  waiting: 'is waiting for an answer',
  idle: 'became idle',
};

const files = (data: Data): string => count(Number(data('files')), 'file');
const line = (data: Data): string => `${data('path')}:${data('line')}`;

const SERVICE_PHRASES: Record<string, string> = {
  stopped: 'stop',
  starting: 'begin to start',
  ready: 'get ready',
  failed: 'fail',
};

function serviceChange(data: Data): string {
  if (data('status') === 'ready' && data('healthy'))
    return `${data('healthy') === 'true' ? 'pass' : 'fail'} its health check`;
  return SERVICE_PHRASES[data('status')] ?? 'change';
}

const TURN_PHRASES: Record<string, string> = { done: 'finished a turn', failed: 'failed in a turn' };
const REQUESTS: Record<string, string> = { command: 'a command', edit: 'an edit', question: 'a question' };
const request = (data: Data): string => REQUESTS[data('kind')] ?? 'the use of a tool';
const kitItem = (data: Data): string =>
  `the ${data('kind') === 'mcpServer' ? 'MCP server' : data('kind')} ${data('items')}`;

const scope = (data: Data): string =>
  data('scope') === 'agent' ? `the agent ${data('scopeId')}` : `the ${data('scope')}`;
const withArticle = (role: string): string => `${role === 'admin' ? 'an' : 'a'} ${role}`;
const services = (data: Data): string => data('services') || 'no service';

const SENTENCES: Record<EventType, (data: Data) => Sentence> = {
  ...TASK_SENTENCES,
  ...STANDING_SENTENCES,
  ...BACKUP_SENTENCES,
  ...POD_SENTENCES,
  ...NODE_SENTENCES,
  ...EXTENSION_SENTENCES,
  ...PEOPLE_SENTENCES,
  ...ACCESS_SENTENCES,
  ...AUTOMATION_SENTENCES,
  'user.created': (data) => ({ before: `created the user ${data('username')}` }),
  'user.login': (data) => ({ before: 'signed in', detail: data('device') }),
  'user.login_failed': () => ({ before: 'refused a sign-in' }),
  'user.logout': () => ({ before: 'signed out' }),
  'user.password_changed': () => ({ before: 'changed their password' }),
  'user.password_reset': (data) => ({ before: `reset the password of ${data('username')}` }),
  'user.code_created': () => ({ before: 'made a code to sign another device in' }),
  'user.device_revoked': (data) => ({ before: `signed out ${data('device')}` }),
  'user.push_enabled': (data) => ({
    before: 'switched push on for a device',
    detail: `Through ${data('service')}`,
  }),
  'user.push_disabled': () => ({ before: 'switched push off for a device' }),
  'project.created': (data) => ({
    before: `${PROJECT_VERBS[data('source')] ?? 'added'} the project`,
    detail: data('path'),
  }),
  'project.renamed': (data) => ({ before: `renamed the project ${data('previousName')} to` }),
  'project.policy_changed': (data) => ({
    before: 'changed what chats must ask for in',
    detail: APPROVAL_POLICIES[data('approvalPolicy') as ApprovalPolicy],
  }),
  'project.trust_changed': (data) => ({
    before: `${data('trusted') === 'true' ? 'trusted' : 'stopped trusting'} the project`,
  }),
  'project.removed': (data) => ({ before: 'removed the project', detail: data('path') }),
  'file.created': (data) => ({ before: `created the ${data('kind')} ${data('path')}` }),
  'file.saved': (data) => ({ before: `saved ${data('path')}` }),
  'file.renamed': (data) => ({ before: `renamed ${data('previousPath')} to ${data('path')}` }),
  'file.deleted': (data) => ({ before: `deleted ${data('path')}`, after: data('trashId') ? '' : 'for good' }),
  'file.restored': (data) => ({ before: `restored ${data('path')}` }),
  'file.uploaded': (data) => ({
    before: `uploaded ${count(Number(data('count')), 'file')} (${formatBytes(Number(data('size')))})`,
    detail: data('paths'),
  }),
  'variable.set': (data) => ({
    before: `set the ${data('secret') === 'true' ? 'secret' : 'variable'} ${data('variable')} of ${scope(data)}`,
  }),
  'variable.deleted': (data) => ({ before: `deleted the variable ${data('variable')} of ${scope(data)}` }),
  'variable.imported': (data) => ({
    before: `imported variables into ${scope(data)}`,
    detail: data('variables'),
  }),
  'address.saved': (data) => ({ before: `saved the address ${data('path')} of ${data('service')} in` }),
  'address.deleted': (data) => ({ before: `forgot the address ${data('path')} of ${data('service')} in` }),
  'workspace.created': (data) => ({ before: 'created the workspace', after: `from ${data('base')}` }),
  'workspace.imported': (data) => ({ before: 'imported the workspace', detail: data('path') }),
  'workspace.updated': (data) => ({ before: 'changed the base of', after: `to ${data('base')}` }),
  'workspace.preparing': (data) => ({ after: 'is being prepared', detail: data('step') }),
  'workspace.ready': () => ({ after: 'is ready' }),
  'workspace.failed': (data) => ({ after: 'could not be prepared', detail: data('reason') }),
  'workspace.retried': (data) => ({
    before: data('skip') === 'true' ? 'skipped the preparation of' : 'retried the preparation of',
  }),
  'workspace.archived': () => ({ before: 'archived the workspace' }),
  'workspace.restored': () => ({ before: 'restored the workspace' }),
  'workspace.deleted': () => ({ before: 'deleted the workspace', after: 'for good' }),
  'workspace.command_run': (data) => ({ before: `ran ${data('program')} in` }),
  'service.started': (data) => ({ before: `started ${services(data)} in` }),
  'service.stopped': (data) => ({ before: `stopped ${services(data)} in` }),
  'service.restarted': (data) => ({ before: `restarted ${services(data)} in` }),
  'service.changed': (data) => ({
    before: `saw ${data('service')} ${serviceChange(data)} in`,
    detail: data('message'),
  }),
  'service.overridden': (data) => ({
    before: `${data('command') === 'true' || data('variables') ? 'overrode' : 'removed the override of'} ${data('service')} in`,
    detail: [data('command') === 'true' && 'Its command', data('variables')].filter(Boolean).join(', '),
  }),
  'service.saved': (data) => ({
    before: 'saved the services of',
    detail: `${services(data)}, in ${data('path')}`,
  }),
  'port.moved': (data) => ({ before: 'moved', after: `to the ports ${data('first')}–${data('last')}` }),
  'port.previewed': (data) => ({ before: `opened a preview of port ${data('port')} in` }),
  'comment.created': (data) => ({ before: `commented on ${line(data)} in` }),
  'comment.updated': (data) => ({ before: `changed a comment on ${line(data)} in` }),
  'comment.deleted': (data) => ({ before: `deleted a comment on ${line(data)} in` }),
  'comment.sent': (data) => ({
    before: `sent ${count(Number(data('comments')), 'comment')} to the agent of`,
  }),
  'checkpoint.created': (data) => ({ after: 'has a new checkpoint', detail: `${files(data)} changed` }),
  'checkpoint.rolled_back': (data) => ({ before: `rolled back ${files(data)} in` }),
  'checkpoint.undone': (data) => ({ before: `undid the changes to ${files(data)} in` }),
  'git.staged': (data) => ({ before: `staged changes to ${files(data)} in` }),
  'git.unstaged': (data) => ({ before: `unstaged changes to ${files(data)} in` }),
  'git.discarded': (data) => ({ before: `discarded changes to ${files(data)} in` }),
  'git.committed': (data) => ({ before: 'committed to', detail: data('subject') }),
  'git.switched': () => ({ before: 'switched to' }),
  'git.branch_deleted': (data) => ({
    before: `deleted the branch ${data('name')} from`,
    detail: `It was at ${data('commit')}`,
  }),
  'git.remote_added': (data) => ({ before: `added the remote ${data('name')} in`, detail: data('url') }),
  'git.remote_removed': (data) => ({ before: `removed the remote ${data('name')} in`, detail: data('url') }),
  'git.fetched': () => ({ before: 'fetched in' }),
  'git.pulled': () => ({ before: 'pulled into' }),
  'git.pushed': (data) => ({ before: 'pushed', after: `to ${data('remote')}` }),
  'git.updated': (data) => ({ before: 'updated', after: `from ${data('base')}` }),
  'git.merged': (data) => ({
    before: data('strategy') === 'squash' ? 'squashed' : 'merged',
    after: `into ${data('into')}`,
  }),
  'git.conflict_handed_over': () => ({ before: 'handed a conflict to the agent of' }),
  'git.pull_request_opened': (data) => ({ before: 'opened a pull request for', detail: data('url') }),
  'session.created': (data) => ({ before: 'started', after: data('agent') && `with ${data('agent')}` }),
  'session.updated': (data) => ({
    before: 'changed the name, tags or metadata of',
    detail: data('tags') && `Tags: ${data('tags')}`,
  }),
  'session.activity': (data) => ({ after: ACTIVITY_PHRASES[data('activity')], detail: data('message') }),
  'session.notice': (data) => ({
    after: data('notice') ? 'has a problem' : 'is well again',
    detail: data('notice'),
  }),
  'session.input': (data) => ({ before: `sent ${count(Number(data('length')), 'character')} to` }),
  'session.prompted': () => ({ before: 'sent a prompt to' }),
  'session.prompt_failed': (data) => ({ after: 'did not take a prompt', detail: data('reason') }),
  'session.file_attached': (data) => ({
    before: `attached ${data('file')} (${formatBytes(Number(data('size')))}) to`,
  }),
  'session.killed': () => ({ before: 'killed' }),
  'session.exited': (data) => ({
    after: data('exitCode') ? `ended with exit code ${data('exitCode')}` : 'ended',
  }),
  'session.lost': () => ({ after: 'was lost' }),
  'session.restarted': () => ({ before: 'restarted' }),
  'session.resumed': () => ({ before: 'resumed' }),
  'session.archived': () => ({ before: 'archived' }),
  'session.restored': () => ({ before: 'restored' }),
  'session.deleted': () => ({ before: 'deleted', after: 'for good' }),
  'chat.updated': () => ({ before: 'changed the settings of' }),
  'chat.aborted': () => ({ before: 'stopped the turn of' }),
  'chat.retried': () => ({ before: 'retried' }),
  'chat.unqueued': () => ({ before: 'took back a queued message of' }),
  'chat.compacted': () => ({ before: 'compacted' }),
  'chat.moved': () => ({ before: 'went to another turn of' }),
  'chat.forked': () => ({ before: 'forked a chat into' }),
  'chat.turn_ended': (data) => ({ after: TURN_PHRASES[data('status')] ?? 'ended a turn' }),
  'approval.requested': (data) => ({ after: `asked about ${request(data)}` }),
  'approval.decided': (data) => ({
    before: `${data('decision') === 'deny' ? 'denied' : data('kind') === 'question' ? 'answered' : 'allowed'} ${request(data)} in`,
    detail: data('tool'),
  }),
  ...WEBHOOK_SENTENCES,
  ...CHANNEL_SENTENCES,
  'provider.saved': (data) => ({ before: `saved the provider ${data('provider')}` }),
  'provider.deleted': (data) => ({ before: `deleted the provider ${data('provider')}` }),
  'provider.defaults_changed': (data) => ({
    before: 'changed the defaults for chats',
    detail: data('model'),
  }),
  'kit.saved': (data) => ({ before: `saved ${kitItem(data)}` }),
  'kit.deleted': (data) => ({ before: `deleted ${kitItem(data)}` }),
  'kit.switched': (data) => ({
    before: `switched ${kitItem(data)} ${data('enabled') === 'true' ? 'on' : 'off'}${data('name') && ' in'}`,
  }),
  'kit.imported': (data) => ({ before: "imported from other agents' settings", detail: data('items') }),
};

export function fieldOf(event: DroverEvent, field: string): string {
  const value = event.data[field] ?? '';
  return Array.isArray(value) ? value.join(', ') : String(value);
}

export function sentenceOf(event: DroverEvent): Sentence {
  if (event.type === 'user.created' && event.actor.name === event.data.username)
    return { before: 'joined', after: event.data.role ? `as ${withArticle(fieldOf(event, 'role'))}` : '' };
  if (event.type.startsWith('ext.')) return emittedSentence(event.type, (field) => fieldOf(event, field));
  // A newer server may know types that this page does not.
  if (!Object.hasOwn(SENTENCES, event.type)) return { before: event.type };
  return SENTENCES[event.type as EventType]((field) => fieldOf(event, field));
}
