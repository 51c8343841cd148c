// Sharing a project or one session with a person or a team.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { byId, id, name, nothing, ok, pageOf, timestamp } from './common';

const access = z.enum(['read', 'write']);
export type SharedAccess = z.infer<typeof access>;

const party = z.object({ kind: z.enum(['user', 'team']), id, name: z.string() });
export type Party = z.infer<typeof party>;

const share = z.object({
  id,
  projectId: id,
  sessionId: id.nullable().describe('Set if only this session is shared.'),
  sessionName: z.string().nullable(),
  with: party,
  access,
  onlyView: z
    .array(z.string())
    .describe(
      'Those who can only view although it says `write`, because of their role, OS account or sandbox.',
    ),
  createdAt: timestamp,
});
export type Share = z.infer<typeof share>;

const present = z.object({ userId: id, name: z.string(), mayType: z.boolean() });
export type Present = z.infer<typeof present>;

const owner = { permission: 'projects:write', needs: 'own' } as const;

export const shareActions = {
  'shares.candidates': defineAction({
    summary: 'List your team and its people; an admin gets all. Anyone else can be shared with by name',
    method: 'GET',
    path: '/shares/candidates',
    permission: 'projects:write',
    audit: READ_ONLY,
    input: nothing,
    output: pageOf(party),
  }),
  'shares.list': defineAction({
    ...owner,
    summary: 'List who a project of yours and its sessions are shared with',
    method: 'GET',
    path: '/projects/:projectId/shares',
    audit: READ_ONLY,
    input: z.object({ projectId: id }),
    output: pageOf(share),
  }),
  'shares.set': defineAction({
    ...owner,
    summary: 'Share a project of yours, or one session of it, or change how it is shared',
    method: 'PUT',
    path: '/projects/:projectId/shares',
    audit: 'share.set',
    input: z.object({
      projectId: id,
      sessionId: id.optional(),
      user: name.optional().describe('A username or id.'),
      team: name.optional().describe("A team's name or id."),
      access: access.default('read').describe('`write` is to work in a project, or to type in a session.'),
    }),
    output: share,
  }),
  'shares.remove': defineAction({
    ...owner,
    summary: 'Stop sharing; open terminals and streams close at once',
    method: 'DELETE',
    path: '/shares/:id',
    audit: 'share.removed',
    input: byId,
    output: ok,
  }),
  'shares.presence': defineAction({
    summary: 'List who has a session open, and tell what you may do in it',
    method: 'GET',
    path: '/sessions/:id/presence',
    permission: 'sessions:read',
    audit: READ_ONLY,
    input: byId,
    output: pageOf(present).extend({
      ownerName: z.string(),
      mayType: z.boolean(),
      mayManage: z.boolean().describe('End, rename or archive it.'),
      seesProject: z.boolean().describe('False if only the session is shared with you.'),
    }),
  }),
};
