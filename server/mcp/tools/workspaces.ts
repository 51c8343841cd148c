// The tools for workspaces and their changes.
import type { FileDiff } from '@/lib/contracts/review';
import type { Workspace } from '@/lib/contracts/workspaces';
import { page, part, piece } from '../answer';
import { defineTool, fieldsOf, named, offset, pick } from '../tool';

function briefOf(workspace: Workspace): object {
  const main = workspace.isMain ? { isMain: true } : {};
  return { ...pick(workspace, 'id', 'branch', 'base', 'path', 'status', 'step', 'problem'), ...main };
}

function unified({ hunks }: FileDiff): string {
  return hunks
    .flatMap(({ oldStart, oldLines, newStart, newLines, heading, lines }) => [
      `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@ ${heading}`.trimEnd(),
      ...lines,
    ])
    .join('\n');
}

export const workspaceTools = {
  get_overview: defineTool({
    title: 'Get an overview',
    description:
      'Learn your own session and workspace, the agents that you can start, and the projects that you can reach, as `items`.',
    effect: 'reads',
    fields: fieldsOf('projects.list', 'cursor'),
    async run({ cursor }, { call, find, sessionId }) {
      const [own, agents] = await Promise.all([find.own(), call('agents.list', {})]);
      const usable = agents.items.flatMap(({ id, installed, chat }) => {
        const kinds = [...(chat?.installed ? ['chat'] : []), ...(installed ? ['terminal'] : [])];
        return kinds.length > 0 ? { id, kinds } : [];
      });
      return page(
        (limit) => call('projects.list', { cursor, limit }),
        (project) => pick(project, 'id', 'name', 'path', 'approvalPolicy'),
        { sessionId, workspace: own && briefOf(own), agents: usable },
      );
    },
  }),

  list_workspaces: defineTool({
    title: 'List workspaces',
    description: "List workspaces, newest first: the project's own folder, and its git worktrees.",
    effect: 'reads',
    fields: { project: named.project, ...fieldsOf('workspaces.list', 'cursor') },
    async run({ project, cursor }, { call, find }) {
      const projectId = await find.projectIfAny(project);
      return page((limit) => call('workspaces.list', { projectId, cursor, limit }), briefOf);
    },
  }),

  archive_workspace: defineTool({
    title: 'Archive a workspace',
    description:
      "End a workspace's sessions and services, and remove its folder. Its branch and uncommitted work are kept, and a person can restore it.",
    effect: 'destroys',
    fields: { workspace: named.workspace.unwrap().describe('Its branch or id.') },
    run: async ({ workspace }, { call, find }) =>
      briefOf(await call('workspaces.archive', { id: await find.workspace(workspace) })),
  }),

  list_changes: defineTool({
    title: 'List changed files',
    description:
      'List the files that a workspace has changed, committed or not, with counts of lines. get_diff shows one.',
    effect: 'reads',
    fields: { workspace: named.workspace, ...fieldsOf('changes.list', 'scope', 'ref'), offset },
    async run({ workspace, offset, ...comparison }, { call, find }) {
      const { files, ...rest } = await call('changes.list', {
        ...comparison,
        id: await find.workspace(workspace),
      });
      const items = files.map((file) => ({
        ...pick(file, 'path', 'previousPath', 'status', 'additions', 'deletions'),
        conflicted: file.conflicted || null,
      }));
      return part(rest, items, offset);
    },
  }),

  get_diff: defineTool({
    title: 'Get a diff',
    description: 'Get the unified diff of one changed file of a workspace.',
    effect: 'reads',
    fields: { workspace: named.workspace, ...fieldsOf('changes.diff', 'path', 'scope', 'ref'), offset },
    async run({ workspace, offset, ...file }, { call, find }) {
      const diff = await call('changes.diff', { ...file, id: await find.workspace(workspace) });
      return piece(pick(diff, 'path', 'kind'), 'diff', unified(diff), offset);
    },
  }),
};
