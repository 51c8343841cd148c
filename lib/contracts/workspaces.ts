// Workspaces: the places where sessions run.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, flag, id, ok, pageOf, paging, path, refName, text, timestamp } from './common';

export const problem = z.object({ message: z.string(), hint: z.string().optional() });
export type Problem = z.infer<typeof problem>;

const workspace = z.object({
  id,
  projectId: id,
  nodeId: id,
  path: z.string(),
  isMain: z.boolean().describe("The project's own folder."),
  git: z
    .enum(['none', 'empty', 'ready'])
    .describe('A plain folder, a repository with no commit yet, or one that can have more workspaces.'),
  branch: z.string().nullable().describe('Null in a plain folder, or when no branch is checked out.'),
  base: z.string().nullable().describe('What it is compared with and merged into. Null for the main one.'),
  baseCommit: z.string().nullable().describe('The commit that it started from.'),
  status: z.enum(['preparing', 'ready', 'failed', 'archived']),
  step: z.string().nullable().describe('What is being done, while it is preparing.'),
  problem: problem.nullable().describe('Why it failed, or what went wrong when it was archived.'),
  missing: z.boolean().describe('Its folder was removed by hand. Its status is then `failed`.'),
  skippedCommands: z.array(z.string()).describe('Not run, because the project is not trusted.'),
  createdAt: timestamp,
  archivedAt: timestamp.nullable(),
});
export type Workspace = z.infer<typeof workspace>;

export const diffSize = z.object({ files: z.number(), additions: z.number(), deletions: z.number() });
export const distance = z.object({ name: z.string(), ahead: z.number(), behind: z.number() });
export type Distance = z.infer<typeof distance>;

const summary = z.object({
  branch: workspace.shape.branch,
  diff: diffSize.nullable().describe('Against the base. Null in a plain folder.'),
  uncommittedFiles: z.number(),
  base: distance.nullable().describe('Commits ahead of and behind the base.'),
  upstream: distance.nullable().describe("The same, for the branch's remote."),
  baseUpstream: distance.nullable().describe('How the base itself differs from its remote.'),
  overlaps: z
    .array(
      z.object({
        workspaceId: id,
        branch: workspace.shape.branch,
        files: z.array(z.string()).describe(`The first ${LIMITS.namedFiles} that both change.`),
        conflicts: z.array(z.string()).describe('Those that would conflict if both were merged.'),
      }),
    )
    .describe('Other live workspaces that change the same files.'),
});
export type Summary = z.infer<typeof summary>;

const loss = z.object({
  uncommittedFiles: z.array(z.string()),
  ignoredFiles: z.array(z.string()).describe('Those that are neither built nor a copy of the main ones.'),
  commits: z.number().describe('Those on no other branch, tag or remote.'),
  sessions: z.number().describe('They go with their logs.'),
  deletesBranch: z.boolean().describe('A branch that Drover did not make is always kept.'),
});
export type Loss = z.infer<typeof loss>;

const read = { method: 'GET', permission: 'projects:read', audit: READ_ONLY, input: byId } as const;
const change = { method: 'POST', permission: 'workspaces:write', input: byId, output: workspace } as const;
const keepBranch = flag.default(false);

export const workspaceActions = {
  'workspaces.list': defineAction({
    ...read,
    summary: 'List workspaces, newest first',
    path: '/workspaces',
    input: z.object({
      ...paging,
      projectId: id.optional(),
      archived: flag.default(false).describe('List the archived ones instead.'),
    }),
    output: pageOf(workspace),
  }),
  'workspaces.get': defineAction({
    ...read,
    summary: 'Get a workspace',
    path: '/workspaces/:id',
    output: workspace,
  }),
  'workspaces.summary': defineAction({
    ...read,
    summary: 'Get the size of its changes, its distance from the base, and overlaps with other workspaces',
    path: '/workspaces/:id/summary',
    output: summary,
  }),
  'workspaces.setBase': defineAction({
    ...change,
    summary: 'Compare it with, and merge it into, another base from now on',
    method: 'PATCH',
    path: '/workspaces/:id',
    audit: 'workspace.updated',
    input: z.object({ id, base: refName }),
  }),
  'workspaces.create': defineAction({
    ...change,
    summary: 'Make a worktree, and start preparing it; sessions started meanwhile wait until it is ready',
    path: '/workspaces',
    audit: 'workspace.created',
    input: z.object({
      projectId: id,
      branch: refName.optional().describe('A new branch, or one that exists here or on a remote.'),
      prompt: text
        .max(LIMITS.argumentBytes)
        .optional()
        .describe('Names the new branch, if `branch` does not.'),
      base: refName
        .optional()
        .describe("A branch, tag or commit. The default is the main workspace's branch."),
    }),
  }),
  'workspaces.listImportable': defineAction({
    ...read,
    summary: "List a project's worktrees that were made by hand",
    path: '/projects/:projectId/worktrees',
    input: z.object({ projectId: id }),
    output: pageOf(z.object({ path: z.string(), branch: workspace.shape.branch })),
  }),
  'workspaces.import': defineAction({
    ...change,
    summary: 'Take on a worktree that was made by hand, as it is',
    path: '/workspaces/import',
    audit: 'workspace.imported',
    input: z.object({ projectId: id, path, base: refName.optional() }),
  }),
  'workspaces.log': defineAction({
    ...read,
    summary: 'Read the end of the log of its preparation and its stop script',
    path: '/workspaces/:id/log',
    permission: 'files:read',
    output: z.object({ text: z.string() }),
  }),
  'workspaces.retry': defineAction({
    ...change,
    summary: 'Prepare it again; a folder that was removed is made again from its branch',
    path: '/workspaces/:id/retry',
    audit: 'workspace.retried',
    input: z.object({
      id,
      skip: z.boolean().default(false).describe('Stop preparing, and call it ready as it is.'),
    }),
  }),
  'workspaces.archive': defineAction({
    ...change,
    summary: 'End its sessions, run the stop script, save all unsaved work, and remove its folder',
    path: '/workspaces/:id/archive',
    audit: 'workspace.archived',
  }),
  'workspaces.restore': defineAction({
    ...change,
    summary: 'Bring an archived workspace back with all its work, and prepare it again',
    path: '/workspaces/:id/restore',
    audit: 'workspace.restored',
  }),
  'workspaces.loss': defineAction({
    ...read,
    summary: 'Tell what deleting it would lose',
    path: '/workspaces/:id/loss',
    input: z.object({ id, keepBranch }),
    output: loss,
  }),
  'workspaces.delete': defineAction({
    ...change,
    summary: 'Delete it for good, with its sessions and checkpoints',
    method: 'DELETE',
    path: '/workspaces/:id',
    permission: 'projects:write',
    audit: 'workspace.deleted',
    input: z.object({
      id,
      keepBranch,
      force: flag.default(false).describe('Needed when work would be lost.'),
    }),
    output: ok,
  }),
  'workspaces.prune': defineAction({
    ...change,
    summary: 'Archive the workspaces that are merged, or whose folder is gone',
    path: '/projects/:projectId/prune',
    audit: 'workspace.archived',
    input: z.object({
      projectId: id,
      dryRun: z.boolean().default(true).describe('Only list them.'),
      only: z.array(id).max(LIMITS.workspacesPerProject).optional().describe('Ids from the dry run.'),
    }),
    output: pageOf(z.object({ id, branch: workspace.shape.branch, reason: z.enum(['merged', 'orphaned']) })),
  }),
};
