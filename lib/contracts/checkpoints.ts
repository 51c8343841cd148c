// Checkpoints: a workspace's files before and after each turn of an agent, and each discard.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { id, pageOf, paging, timestamp } from './common';
import { diffSize } from './workspaces';

const checkpoint = z.object({
  id,
  kind: z
    .enum(['start', 'turn', 'discard', 'rollback'])
    .describe('`start` is from just before an agent started.'),
  sessionId: id.nullable(),
  diff: diffSize.describe('What it changed; the scope `checkpoint` of the changes shows it.'),
  createdAt: timestamp,
});
export type Checkpoint = z.infer<typeof checkpoint>;

const change = {
  method: 'POST',
  permission: 'workspaces:write',
  input: z.object({ id, checkpointId: id }),
  output: z.object({ checkpointId: id.describe('A new one, by which this can be undone in turn.') }),
} as const;

export const checkpointActions = {
  'checkpoints.list': defineAction({
    summary: 'List checkpoints, newest first',
    method: 'GET',
    path: '/workspaces/:id/checkpoints',
    permission: 'files:read',
    audit: READ_ONLY,
    input: z.object({ id, ...paging }),
    output: pageOf(checkpoint),
  }),
  'checkpoints.rollBack': defineAction({
    ...change,
    summary: 'Put every file back as it was at a checkpoint; the branch and the index stay',
    path: '/workspaces/:id/checkpoints/:checkpointId/rollback',
    audit: 'checkpoint.rolled_back',
  }),
  'checkpoints.undo': defineAction({
    ...change,
    summary: 'Put the files that a checkpoint changed back as they were before it',
    path: '/workspaces/:id/checkpoints/:checkpointId/undo',
    audit: 'checkpoint.undone',
  }),
};
