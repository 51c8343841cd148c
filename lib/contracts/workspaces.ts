// Workspaces: the places where sessions run.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { byId, id, pageOf, paging, timestamp } from './common';

export const workspace = z.object({
  id,
  projectId: id,
  path: z.string(),
  isMain: z.boolean().describe("The project's own folder."),
  branch: z.string().nullable().describe('Null in a plain folder, or when no branch is checked out.'),
  status: z.enum(['preparing', 'ready', 'failed', 'archived']),
  createdAt: timestamp,
});
export type Workspace = z.infer<typeof workspace>;

const diffSize = z.object({ files: z.number(), additions: z.number(), deletions: z.number() });

export const workspaceActions = {
  'workspaces.list': defineAction({
    summary: 'List workspaces, newest first',
    method: 'GET',
    path: '/workspaces',
    permission: 'projects:read',
    audit: READ_ONLY,
    input: z.object({ ...paging, projectId: id.optional() }),
    output: pageOf(workspace),
  }),
  'workspaces.get': defineAction({
    summary: 'Get a workspace',
    method: 'GET',
    path: '/workspaces/:id',
    permission: 'projects:read',
    audit: READ_ONLY,
    input: byId,
    output: workspace,
  }),
  'workspaces.summary': defineAction({
    summary: "Get a workspace's branch and the size of its changes",
    method: 'GET',
    path: '/workspaces/:id/summary',
    permission: 'projects:read',
    audit: READ_ONLY,
    input: byId,
    output: z.object({
      branch: workspace.shape.branch,
      diff: diffSize.nullable().describe('Null in a plain folder.'),
    }),
  }),
};
