// Standing agents: named agents that last, with their instructions and memory in a git folder.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { INITIATIVES, STANDING_FILES } from '../standing';
import { byId, id, modelName, name, ok, pageOf, paging, sandbox, text, timestamp } from './common';
import { session } from './sessions';
import { commitId } from './tasks';

const initiative = z
  .enum(INITIATIVES)
  .describe('`asks` before commands and edits, `edits` asks before commands only, `acts` never asks.');
const answer = text.trim().max(LIMITS.standingAnswerChars);
const status = z.enum(['draft', 'ready', 'archived']);

/** They become its first files, and after that only the files count. */
const answers = z.object({
  manner: answer.describe('How it talks and works.'),
  limits: answer.describe('What it must never do.'),
  user: answer.describe('What it should know about you.'),
});

export const standingSettings = z.object({
  name,
  role: answer.describe('What it is there for.'),
  initiative,
  agent: id.describe('The coding agent that runs it, as a chat.'),
  model: modelName.nullable(),
  sandbox,
});
export type StandingSettings = z.infer<typeof standingSettings>;

const standingAgent = standingSettings.extend({
  id,
  status,
  projectId: id.nullable().describe('Where it works. Null for a draft of one that will be on its own.'),
  onItsOwn: z.boolean().describe('Its project was made for it.'),
  draft: answers.extend({ step: z.number() }).nullable().describe('Its set-up, until that is finished.'),
  remote: z
    .object({
      url: z.string(),
      syncedAt: timestamp.nullable(),
      pending: z.boolean().describe('It has commits that the remote lacks.'),
      problem: z.string().nullable().describe('Why the last attempt failed.'),
    })
    .nullable(),
  sessionId: id.nullable().describe('The chat that would take your next message, if there is one.'),
  createdAt: timestamp,
});
export type StandingAgent = z.infer<typeof standingAgent>;

const file = z.object({
  name: z.enum(STANDING_FILES),
  text: z.string().describe('With LF line ends, however it is saved.'),
  version: z.string(),
  editable: z.boolean(),
  problem: z.string().nullable().describe('Why its sessions get less than all of it.'),
});
export type StandingFile = z.infer<typeof file>;

const commit = z.object({
  commit: z.string(),
  subject: z.string(),
  author: z.string(),
  createdAt: timestamp,
});
export type StandingCommit = z.infer<typeof commit>;

const setUp = standingSettings
  .extend({
    ...answers.shape,
    projectId: id.nullable().describe('Without one it is on its own, and gets an empty project.'),
    step: z.number().int().min(0).max(20).describe('Where the page takes up the set-up again.'),
  })
  .partial();
const remote = text.trim().min(1, 'must not be empty').max(2000);
const note = text.max(LIMITS.standingLoadedChars);

const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY, input: byId } as const;
const own = {
  ...({ method: 'POST', permission: 'projects:write', needs: 'own' } as const),
  ...{ input: byId, output: standingAgent },
};

export const standingActions = {
  'standing.list': defineAction({
    ...read,
    summary: 'List standing agents, newest first',
    path: '/standing-agents',
    input: z.object({
      ...paging,
      projectId: id.optional(),
      status: z.enum([...status.options, 'any']).default('ready'),
    }),
    output: pageOf(standingAgent),
  }),
  'standing.get': defineAction({
    ...read,
    summary: 'Get a standing agent',
    path: '/standing-agents/:id',
    output: standingAgent,
  }),
  'standing.create': defineAction({
    ...own,
    summary: 'Make a standing agent, or a draft of one',
    path: '/standing-agents',
    audit: 'standing.created',
    input: setUp.extend({
      name,
      draft: z.boolean().default(false).describe('Only keep the answers so far.'),
    }),
  }),
  'standing.update': defineAction({
    ...own,
    summary: "Change a standing agent's settings, or the answers of a draft",
    method: 'PATCH',
    path: '/standing-agents/:id',
    audit: 'standing.updated',
    input: setUp.extend({ id }),
  }),
  'standing.finish': defineAction({
    ...own,
    summary: "Finish a draft's set-up, which writes its files",
    path: '/standing-agents/:id/finish',
    audit: 'standing.finished',
  }),
  'standing.clone': defineAction({
    ...own,
    summary: 'Restore a standing agent from its git remote, with its settings and schedules',
    path: '/standing-agents/clone',
    audit: 'standing.cloned',
    input: z.object({
      remote,
      projectId: id.optional().describe('Without one it is on its own, and gets an empty project.'),
      name: name.optional().describe('In place of the one that it had.'),
      runSchedules: z.boolean().default(false).describe('Without this, its schedules come switched off.'),
    }),
    output: standingAgent.extend({ warnings: z.array(z.string()) }),
  }),
  'standing.talk': defineAction({
    summary: 'Send a standing agent a message, in your current chat with it or else a new one',
    method: 'POST',
    path: '/standing-agents/:id/talk',
    permission: 'sessions:write',
    audit: { none: 'The events of the session record it.' },
    input: z.object({
      id,
      text: text.min(1).max(LIMITS.argumentBytes).optional().describe('Without it, the chat only opens.'),
      newChat: z.boolean().default(false),
      messageId: id.optional().describe('Yours to choose. A request that repeats it sends nothing again.'),
    }),
    output: session,
  }),
  'standing.files': defineAction({
    ...read,
    summary: 'Read AGENT.md, USER.md and MEMORY.md',
    path: '/standing-agents/:id/files',
    permission: 'files:read',
    output: z.object({
      folder: z.string(),
      files: z.array(file),
      problem: z.string().nullable().describe('Why changes cannot be committed.'),
    }),
  }),
  'standing.saveFile': defineAction({
    ...own,
    summary: 'Replace one of its files, and commit it',
    method: 'PUT',
    path: '/standing-agents/:id/files/:name',
    audit: 'standing.file_saved',
    input: z.object({
      id,
      name: file.shape.name,
      text: text.max(LIMITS.standingFileBytes),
      version: z.string().max(100).optional().describe('Refuse if the file is no longer this one.'),
    }),
    output: file,
  }),
  'standing.remember': defineAction({
    summary: 'Add a note to its memory, or correct or remove one, and commit it',
    method: 'POST',
    path: '/standing-agents/:id/notes',
    permission: 'files:write',
    audit: 'standing.remembered',
    input: z.object({
      id,
      note: note.default('').describe('One fact that stands by itself. Empty, to forget `replaces`.'),
      replaces: note.optional().describe('The exact text that the note takes the place of.'),
      file: z
        .enum(['MEMORY.md', 'USER.md'])
        .default('MEMORY.md')
        .describe('USER.md is for who the user is and what they prefer.'),
    }),
    output: z.object({ file: z.string(), charsLeft: z.number() }),
  }),
  'standing.history': defineAction({
    ...read,
    summary: 'List the commits of its folder, newest first',
    path: '/standing-agents/:id/history',
    permission: 'files:read',
    input: z.object({ id, ...paging }),
    output: pageOf(commit),
  }),
  'standing.change': defineAction({
    ...read,
    summary: 'Get the files that a commit changed, before and after',
    path: '/standing-agents/:id/history/:commit',
    permission: 'files:read',
    input: z.object({ id, commit: commitId }),
    output: z.object({
      files: z.array(
        z.object({ path: z.string(), oldText: z.string().nullable(), newText: z.string().nullable() }),
      ),
    }),
  }),
  'standing.setRemote': defineAction({
    ...own,
    summary: 'Set the git remote that its folder is kept in step with, or with none take it away',
    method: 'PUT',
    path: '/standing-agents/:id/remote',
    audit: 'standing.remote_set',
    input: z.object({ id, remote: remote.nullish() }),
  }),
  'standing.sync': defineAction({
    ...own,
    summary: 'Merge what its remote has, and push',
    path: '/standing-agents/:id/sync',
    audit: { none: 'Drover records what came of it, as for any other attempt.' },
  }),
  'standing.archive': defineAction({
    ...own,
    summary: 'End its chats and hold its schedules; its files stay',
    path: '/standing-agents/:id/archive',
    audit: 'standing.archived',
  }),
  'standing.restore': defineAction({
    ...own,
    summary: 'Bring an archived standing agent back',
    path: '/standing-agents/:id/restore',
    audit: 'standing.restored',
  }),
  'standing.delete': defineAction({
    ...own,
    summary: 'Delete a draft or an archived one for good, with its folder and schedules',
    method: 'DELETE',
    path: '/standing-agents/:id',
    audit: 'standing.deleted',
    output: ok,
  }),
};
