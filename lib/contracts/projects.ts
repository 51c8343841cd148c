// Projects, and the folders they can be made from.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { byId, flag, id, name, ok, pageOf, paging, path, text, timestamp } from './common';
import { onNode } from './nodes';

const approvalPolicy = z
  .enum(['commandsAndEdits', 'commands', 'never'])
  .describe("What a chat's agent must ask for. Other tools that may change something count as commands.");
export type ApprovalPolicy = z.infer<typeof approvalPolicy>;

const project = z.object({
  id,
  name: z.string(),
  path: z.string(),
  nodeId: id,
  mainWorkspaceId: id,
  trusted: z.boolean().describe("Commands from the project's own files may run, such as `setup`."),
  approvalPolicy,
  ownerName: z.string(),
  access: z.enum(['own', 'write', 'read']).describe('Yours, or shared with you to work in or to view.'),
  createdAt: timestamp,
});
export type Project = z.infer<typeof project>;

const folder = z.object({ name: z.string(), path: z.string(), isRepository: z.boolean() });

export const projectActions = {
  'projects.list': defineAction({
    summary: 'List projects, newest first',
    method: 'GET',
    path: '/projects',
    permission: 'projects:read',
    audit: READ_ONLY,
    input: z.object(paging),
    output: pageOf(project),
  }),
  'projects.get': defineAction({
    summary: 'Get a project',
    method: 'GET',
    path: '/projects/:id',
    permission: 'projects:read',
    audit: READ_ONLY,
    input: byId,
    output: project,
  }),
  'projects.create': defineAction({
    summary: 'Add a folder, clone a repository, or make an empty project',
    method: 'POST',
    path: '/projects',
    permission: 'projects:write',
    audit: 'project.created',
    input: z.object({
      path: path
        .optional()
        .describe('A folder to add. If it is a project already, that project is the answer.'),
      gitUrl: text.trim().min(1).max(2000).optional().describe('A repository to clone. Hang up to cancel.'),
      empty: z
        .boolean()
        .optional()
        .describe('Make a new folder called `name`, with a new repository and an empty first commit.'),
      name: name.optional().describe('Also names the folder of a clone or an empty project.'),
      parent: path.optional().describe('Where that new folder goes. The default is the first allowed root.'),
      trusted: z.boolean().optional().describe('The default is true, except for a clone.'),
      node: onNode,
      progressId: id.optional().describe('Tags the `progress` socket events of a clone.'),
    }),
    output: project,
  }),
  'projects.rename': defineAction({
    summary: 'Rename a project; its folder keeps its name',
    method: 'PATCH',
    path: '/projects/:id',
    permission: 'projects:write',
    needs: 'own',
    audit: 'project.renamed',
    input: z.object({ id, name }),
    output: project,
  }),
  'projects.trust': defineAction({
    summary: "Allow or forbid the commands in a project's own files: installs, `setup`, `stop` and git hooks",
    method: 'PUT',
    path: '/projects/:id/trust',
    permission: 'projects:write',
    needs: 'own',
    audit: 'project.trust_changed',
    input: z.object({ id, trusted: z.boolean() }),
    output: project,
  }),
  'projects.setPolicy': defineAction({
    summary:
      "Choose what the project's chats must ask for. It applies at once, but answers nothing that is pending",
    method: 'PUT',
    path: '/projects/:id/approval-policy',
    permission: 'projects:write',
    needs: 'own',
    audit: 'project.policy_changed',
    input: z.object({ id, approvalPolicy }),
    output: project,
  }),
  'projects.remove': defineAction({
    summary: 'Remove a project from Drover; its folder stays, and adding it again brings its sessions back',
    method: 'DELETE',
    path: '/projects/:id',
    permission: 'projects:write',
    needs: 'own',
    audit: 'project.removed',
    input: z.object({ id, killSessions: flag.default(false).describe('Needed while sessions are running.') }),
    output: ok,
  }),
  'folders.list': defineAction({
    summary: 'List the folders in a folder, within the allowed roots',
    method: 'GET',
    path: '/folders',
    permission: 'projects:write',
    audit: READ_ONLY,
    input: z.object({
      path: path.optional().describe('The default is the first allowed root.'),
      hidden: flag.default(false),
      node: onNode,
    }),
    output: folder.extend({
      parent: z.string().nullable().describe('Null at a root.'),
      roots: z.array(z.string()),
      folders: z.array(folder),
      truncated: z.boolean(),
    }),
  }),
};
