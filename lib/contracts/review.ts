// Review: what has changed in a workspace, and what the reviewer says about it.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, id, ok, pageOf, path, text, timestamp } from './common';
import { diffSize } from './workspaces';

const scope = z
  .enum(['base', 'uncommitted', 'staged', 'unstaged', 'commit', 'checkpoint'])
  .describe('What is compared: all work against the base, a part of what is not committed, or one `ref`.');
export type Scope = z.infer<typeof scope>;

const comparison = z.object({
  id,
  scope: scope.default('base'),
  ref: id.optional().describe('The id of the commit or checkpoint.'),
  from: id
    .optional()
    .describe('With the scope `commit`: the commit to compare with, in place of its parent.'),
});
export type Comparison = z.infer<typeof comparison>;

const changedFile = z.object({
  path: z.string(),
  previousPath: z.string().nullable(),
  status: z.enum(['added', 'modified', 'deleted', 'renamed']),
  additions: z.number(),
  deletions: z.number(),
  kind: z
    .enum(['text', 'binary', 'huge', 'repository', 'unread'])
    .describe('Only text has its lines counted.'),
  version: z.string().describe('Changes whenever either side does.'),
  staged: z.boolean().describe('It has staged changes.'),
  unstaged: z.boolean().describe('It has changes that are not staged, or is untracked.'),
  conflicted: z.boolean(),
  viewed: z.boolean().describe('You marked this version as viewed.'),
});
export type ChangedFile = z.infer<typeof changedFile>;

const hunk = z.object({
  oldStart: z.number(),
  oldLines: z.number(),
  newStart: z.number(),
  newLines: z.number(),
  heading: z.string(),
  lines: z
    .array(z.string())
    .describe('Each starts with a space, + or -; or with \\ for a missing last line end.'),
});
export type Hunk = z.infer<typeof hunk>;

const fileDiff = z.object({
  path: z.string(),
  version: z.string(),
  kind: changedFile.shape.kind,
  oldMode: z.string().nullable().describe('Null where the file is absent.'),
  newMode: z.string().nullable(),
  oldSize: z.number().nullable(),
  newSize: z.number().nullable(),
  hunks: z.array(hunk),
  canSplit: z.boolean().describe('Its hunks can be staged and discarded one by one.'),
});
export type FileDiff = z.infer<typeof fileDiff>;

const side = z.enum(['old', 'new']);
const commentText = text.trim().min(1, 'must not be empty').max(LIMITS.commentChars);

const comment = z.object({
  id,
  path: z.string(),
  side,
  line: z.number(),
  quote: z.string().describe('The line as it was, by which it can be found again.'),
  text: z.string(),
  createdAt: timestamp,
  sentAt: timestamp.nullable(),
});
export type Comment = z.infer<typeof comment>;

const selection = z.object({
  id,
  paths: z.array(path).min(1).max(LIMITS.changedFiles).optional().describe('The default is every file.'),
  hunk: z
    .object({ version: z.string().max(100), index: z.number().int().min(0) })
    .optional()
    .describe('One hunk of the one path, from the diff of that version.'),
});
export type Selection = z.infer<typeof selection>;

const read = { method: 'GET', permission: 'files:read', audit: READ_ONLY } as const;
const change = { method: 'POST', permission: 'workspaces:write', output: ok } as const;
const ofFile = comparison.extend({
  path,
  version: z.string().max(100).optional().describe('From the list. It makes the answer quicker.'),
});
const ofComment = z.object({ id, commentId: id });

export const reviewActions = {
  'changes.list': defineAction({
    ...read,
    summary: 'List the changed files, untracked ones included',
    path: '/workspaces/:id/changes',
    input: comparison,
    output: z.object({
      files: z.array(changedFile),
      total: diffSize.describe('Also counts the files that are past the limit of the list.'),
      operation: z.string().nullable().describe('What git is in the middle of, such as `merge` or `rebase`.'),
    }),
  }),
  'changes.diff': defineAction({
    ...read,
    summary: "Get one file's hunks",
    path: '/workspaces/:id/changes/diff',
    input: ofFile,
    output: fileDiff,
  }),
  'changes.content': defineAction({
    ...read,
    summary: 'Get one side of a changed file: an image, or text as UTF-8',
    path: '/workspaces/:id/changes/content',
    input: ofFile.extend({ side }),
    output: { mediaType: 'application/octet-stream' },
  }),
  'changes.markViewed': defineAction({
    ...change,
    summary: 'Mark a file as viewed, until it changes again',
    method: 'PUT',
    path: '/workspaces/:id/changes/viewed',
    audit: { none: "It is one reader's bookmark." },
    input: z.object({ id, path, version: text.max(100).nullable().describe('Null takes the mark away.') }),
  }),
  'changes.stage': defineAction({
    ...change,
    summary: 'Stage files, or one hunk of the unstaged diff',
    path: '/workspaces/:id/changes/stage',
    audit: 'git.staged',
    input: selection,
  }),
  'changes.unstage': defineAction({
    ...change,
    summary: 'Unstage files, or one hunk of the staged diff',
    path: '/workspaces/:id/changes/unstage',
    audit: 'git.unstaged',
    input: selection,
  }),
  'changes.discard': defineAction({
    ...change,
    summary: 'Put files or one hunk back as they are in the index, or in the base; undo it by its checkpoint',
    path: '/workspaces/:id/changes/discard',
    audit: 'git.discarded',
    input: selection.extend({ scope: z.enum(['unstaged', 'base']).default('unstaged') }),
    output: z.object({ checkpointId: id }),
  }),
  'comments.list': defineAction({
    ...read,
    summary: 'List review comments, oldest first',
    path: '/workspaces/:id/comments',
    input: byId,
    output: pageOf(comment),
  }),
  'comments.create': defineAction({
    ...change,
    summary: 'Comment on a line',
    path: '/workspaces/:id/comments',
    audit: 'comment.created',
    input: z.object({
      id,
      path,
      side: side.default('new'),
      line: z.number().int().min(1).max(1e9),
      quote: z.string().default(''),
      text: commentText,
    }),
    output: comment,
  }),
  'comments.update': defineAction({
    ...change,
    summary: 'Change a comment, which makes it unsent again',
    method: 'PATCH',
    path: '/workspaces/:id/comments/:commentId',
    audit: 'comment.updated',
    input: ofComment.extend({ text: commentText }),
    output: comment,
  }),
  'comments.delete': defineAction({
    ...change,
    summary: 'Delete a comment',
    method: 'DELETE',
    path: '/workspaces/:id/comments/:commentId',
    audit: 'comment.deleted',
    input: ofComment,
  }),
  'comments.send': defineAction({
    ...change,
    summary: "Send the unsent comments to the workspace's agent, as one prompt",
    path: '/workspaces/:id/comments/send',
    permission: 'sessions:write',
    audit: 'comment.sent',
    input: z.object({
      id,
      sessionId: id.optional().describe('The default is the newest running agent.'),
      note: text.max(LIMITS.commentChars).optional().describe('Goes before the comments.'),
    }),
    output: z.object({ sessionId: id, comments: z.number() }),
  }),
};
