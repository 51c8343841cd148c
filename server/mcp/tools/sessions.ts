// The tools that start, list, label and end sessions.
import { z } from 'zod';
import type { Session } from '@/lib/contracts/sessions';
import { DroverError } from '@/lib/errors';
import { clip, page } from '../answer';
import { defineTool, fieldsOf, named, pick } from '../tool';

const NOTE_CHARS = 300;

export function stateOf(session: Session): object {
  return {
    ...pick(session, 'id', 'name', 'status', 'exitCode'),
    activity: session.status === 'running' ? session.activity : null,
    says: clip(session.activityMessage ?? session.notice, NOTE_CHARS),
  };
}

function briefOf(session: Session): object {
  const metadata = Object.entries(session.metadata).map(([key, value]) => [key, clip(value, NOTE_CHARS / 2)]);
  return {
    ...stateOf(session),
    ...pick(session, 'kind', 'agent', 'workspaceId', 'parentId', 'taskId', 'tags'),
    metadata: Object.fromEntries(metadata) as object,
  };
}

export const oneOrTagged = {
  session: named.session.optional(),
  tag: fieldsOf('driving.broadcast', 'tag')
    .tag.optional()
    .describe('Instead: every running session with this tag, but you.'),
  project: named.project,
};

export function needsOneOrTag(): DroverError {
  return new DroverError('invalid_input', 'Give either `session` or `tag`.', 'list_sessions shows both.');
}

export const sessionTools = {
  list_sessions: defineTool({
    title: 'List sessions',
    description:
      'List sessions, newest first, with their state. An activity of `waiting` means that it needs an answer or an approval.',
    effect: 'reads',
    fields: { project: named.project, ...fieldsOf('sessions.list', 'status', 'tag', 'parentId', 'cursor') },
    async run({ project, ...filter }, { call, find }) {
      const projectId = await find.projectIfAny(project);
      const parentId = filter.parentId && (await find.id('session', filter.parentId));
      return page((limit) => call('sessions.list', { ...filter, projectId, parentId, limit }), briefOf);
    },
  }),

  start_session: defineTool({
    title: 'Start a session',
    description:
      'Start a coding agent, a command or a shell, and return at once. For a worker, give kind "chat", a name, a tag, ' +
      'a prompt that says all it needs to know, and newWorkspace if it will change files. Then use wait_for_sessions.',
    effect: 'adds',
    fields: {
      ...fieldsOf('sessions.create', 'kind', 'agent', 'prompt', 'command', 'name', 'tags', 'metadata'),
      ...fieldsOf('sessions.create', 'model', 'thinking', 'skipPermissions', 'sandbox', 'droverTools'),
      workspace: named.workspace,
      newWorkspace: z
        .boolean()
        .default(false)
        .describe('Make it a git worktree of its own. `branch` and `base` imply this.'),
      ...fieldsOf('workspaces.create', 'branch', 'base'),
      project: named.project,
    },
    async run({ workspace, newWorkspace, branch, base, project, ...fields }, { call, find }) {
      if (!newWorkspace && !branch && !base) {
        const workspaceId =
          project && !workspace
            ? (await call('projects.get', { id: await find.project(project) })).mainWorkspaceId
            : await find.workspace(workspace);
        return briefOf(await call('sessions.create', { ...fields, workspaceId }));
      }
      if (workspace)
        throw new DroverError(
          'invalid_input',
          '`workspace` is for one that exists.',
          'Name a new one with `branch`.',
        );
      const projectId = await find.project(project);
      const made = await call('workspaces.create', {
        projectId,
        branch,
        base,
        prompt: fields.name ?? fields.prompt,
      });
      const session = await call('sessions.create', { ...fields, workspaceId: made.id }).catch(
        (error: unknown) => {
          if (!(error instanceof DroverError)) throw error;
          const kept = `Its workspace was made: to try again, give workspace "${made.branch}" and no newWorkspace, branch or base.`;
          throw new DroverError(error.code, error.message, `${error.hint ?? ''} ${kept}`.trim());
        },
      );
      return { ...briefOf(session), ...pick(made, 'branch', 'path') };
    },
  }),

  update_session: defineTool({
    title: 'Label a session',
    description: "Change a session's name, replace its tags, or set its metadata.",
    effect: 'adds',
    fields: { session: named.session, ...fieldsOf('sessions.update', 'name', 'tags', 'metadata') },
    run: async ({ session, ...fields }, { call, find }) =>
      briefOf(await call('sessions.update', { ...fields, id: await find.id('session', session) })),
  }),

  kill_session: defineTool({
    title: 'End a session',
    description:
      'End a session, or all with a tag, and every process that they started. Output and files stay.',
    effect: 'destroys',
    fields: oneOrTagged,
    async run({ session, tag, project }, { call, find }) {
      if (session && !tag)
        return stateOf(await call('sessions.kill', { id: await find.id('session', session) }));
      if (!tag || session) throw needsOneOrTag();
      return call('driving.killTagged', { tag, projectId: await find.projectIfAny(project) });
    },
  }),
};
