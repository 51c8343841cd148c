// Git in a workspace: commits, branches, remotes, and landing its work.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, flag, id, ok, pageOf, paging, refName, text, timestamp } from './common';
import { distance } from './workspaces';

const commit = z.object({
  id,
  subject: z.string(),
  author: z.string(),
  createdAt: timestamp,
  ahead: z.boolean().describe('It is not in the base yet.'),
});
export type Commit = z.infer<typeof commit>;

const branch = z.object({
  name: z.string(),
  isRemote: z.boolean(),
  commit: z.string(),
  subject: z.string(),
  upstream: distance.nullable(),
  checkedOutAt: z.string().nullable().describe('The folder that has it checked out.'),
});
export type Branch = z.infer<typeof branch>;

const message = text.trim().min(1, 'must not be empty').max(LIMITS.commentChars);
const remote = refName.regex(/^[^-]/, 'must not start with a dash');
const outcome = z.object({
  commit: z.string(),
  changed: z.boolean().describe('False when it was up to date.'),
});

const read = { method: 'GET', permission: 'files:read', audit: READ_ONLY, input: byId } as const;
const change = { method: 'POST', permission: 'workspaces:write', input: byId, output: ok } as const;
/** These reach beyond the workspace, so a session's token may not. */
const publish = { ...change, permission: 'projects:write' } as const;

export const gitActions = {
  'git.commit': defineAction({
    ...change,
    summary: 'Commit what is staged, or everything',
    path: '/workspaces/:id/commits',
    audit: 'git.committed',
    input: z.object({ id, message, all: z.boolean().default(false).describe('Stage every change first.') }),
    output: z.object({ commit: z.string() }),
  }),
  'git.log': defineAction({
    ...read,
    summary: 'List commits, newest first',
    path: '/workspaces/:id/commits',
    input: z.object({ id, ...paging }),
    output: pageOf(commit),
  }),
  'git.branches': defineAction({
    ...read,
    summary: 'List local and remote branches, the latest first',
    path: '/workspaces/:id/branches',
    output: pageOf(branch),
  }),
  'git.switchBranch': defineAction({
    ...change,
    summary: 'Check out another branch, or a new one; uncommitted work comes along',
    path: '/workspaces/:id/branches',
    audit: 'git.switched',
    input: z.object({ id, branch: refName, create: z.boolean().default(false) }),
  }),
  'git.deleteBranch': defineAction({
    ...publish,
    summary: 'Delete a local branch',
    method: 'DELETE',
    path: '/workspaces/:id/branches',
    audit: 'git.branch_deleted',
    input: z.object({
      id,
      branch: refName,
      force: flag.default(false).describe('Needed when it has commits that are nowhere else.'),
    }),
  }),
  'git.remotes': defineAction({
    ...read,
    summary: 'List remotes, without the passwords in their URLs',
    path: '/workspaces/:id/remotes',
    output: pageOf(z.object({ name: z.string(), url: z.string() })).extend({
      canOpenPullRequest: z.boolean().describe('There is a remote, and `gh` is installed.'),
    }),
  }),
  'git.addRemote': defineAction({
    ...publish,
    summary: 'Add a remote',
    path: '/workspaces/:id/remotes',
    audit: 'git.remote_added',
    input: z.object({
      id,
      name: remote,
      url: text.trim().min(1).max(2000).regex(/^[^-]/, 'must not start with a dash'),
    }),
  }),
  'git.removeRemote': defineAction({
    ...publish,
    summary: 'Remove a remote',
    method: 'DELETE',
    path: '/workspaces/:id/remotes',
    audit: 'git.remote_removed',
    input: z.object({ id, name: remote }),
  }),
  'git.fetch': defineAction({
    ...change,
    summary: 'Fetch from every remote',
    path: '/workspaces/:id/fetch',
    audit: 'git.fetched',
  }),
  'git.pull': defineAction({
    ...change,
    summary: "Fetch, and merge the branch's upstream; a conflict changes nothing",
    path: '/workspaces/:id/pull',
    audit: 'git.pulled',
    output: outcome,
  }),
  'git.push': defineAction({
    ...publish,
    summary: 'Push the branch under its own name, never by force',
    path: '/workspaces/:id/push',
    audit: 'git.pushed',
    input: z.object({ id, remote: remote.optional() }),
    output: z.object({ remote: z.string() }),
  }),
  'git.update': defineAction({
    ...change,
    summary: 'Merge the base into the workspace; a conflict changes nothing',
    path: '/workspaces/:id/update',
    audit: 'git.updated',
    output: outcome,
  }),
  'git.merge': defineAction({
    ...publish,
    summary: 'Merge or squash the workspace into its base; a conflict changes nothing',
    path: '/workspaces/:id/merge',
    audit: 'git.merged',
    input: z.object({
      id,
      strategy: z.enum(['merge', 'squash']).default('merge'),
      message: message.optional(),
      uncommitted: z
        .enum(['refuse', 'commit', 'leave'])
        .default('refuse')
        .describe('What to do about uncommitted work in the workspace. `commit` uses the message.'),
    }),
    output: outcome.extend({ into: z.string() }),
  }),
  'git.handOverConflict': defineAction({
    ...change,
    summary: "Ask the workspace's agent to merge the base or the upstream, and resolve the conflicts",
    path: '/workspaces/:id/conflict',
    permission: 'sessions:write',
    audit: 'git.conflict_handed_over',
    input: z.object({ id, with: z.enum(['base', 'upstream']).default('base'), sessionId: id.optional() }),
    output: z.object({ sessionId: id }),
  }),
  'git.openPullRequest': defineAction({
    ...publish,
    summary: 'Push, and open a pull request through `gh`; if there is one already, that is the answer',
    path: '/workspaces/:id/pull-request',
    audit: 'git.pull_request_opened',
    input: z.object({
      id,
      title: message.max(256),
      body: text.max(LIMITS.commentChars).default(''),
      draft: z.boolean().default(false),
    }),
    output: z.object({ url: z.string() }),
  }),
};
