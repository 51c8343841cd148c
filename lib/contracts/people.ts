// Users, teams and invitations, as an admin manages them.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { ROLES } from '../permissions';
import { login, newPassword, user } from './auth';
import { byId, id, name, nothing, ok, pageOf, paging, sandbox, timestamp } from './common';

export type { Sandbox } from '../sandbox';

const osAccount = z.string().regex(/^\w[\w.-]{0,31}$/, 'is not the name of an account');

/** What a user is given, at once or by an invitation. */
const standing = z.object({
  role: z.enum(ROLES),
  teamId: id.nullable(),
  osAccount: osAccount.nullable().describe('The account of this machine that all in their projects runs as.'),
  sandbox: sandbox.describe('The least that each session and task of theirs gets.'),
});
export type Standing = z.infer<typeof standing>;

const newStanding = {
  role: standing.shape.role.default('member'),
  teamId: standing.shape.teamId.default(null),
  osAccount: standing.shape.osAccount.default(null),
  sandbox: standing.shape.sandbox.default('off'),
};

const isProtected = z.boolean().describe('It cannot be deleted until this is switched off.');

const managedUser = user.extend({
  ...standing.shape,
  disabled: z.boolean(),
  protected: isProtected,
  lastSeenAt: timestamp.nullable(),
  createdAt: timestamp,
});
export type ManagedUser = z.infer<typeof managedUser>;

const team = z.object({
  id,
  name: z.string(),
  members: z.number(),
  protected: isProtected,
  createdAt: timestamp,
});
export type Team = z.infer<typeof team>;

const invitation = z.object({
  id,
  note: z.string(),
  ...standing.shape,
  expiresAt: timestamp,
  createdAt: timestamp,
});
export type Invitation = z.infer<typeof invitation>;

const loss = z.object({
  confirm: z.string().describe('What to give as `confirm` to delete it.'),
  refusal: z.string().nullable().describe('Why it cannot be deleted now.'),
  users: z.array(z.string()),
  projects: z.array(z.object({ name: z.string(), path: z.string(), isShared: z.boolean() })),
  worktrees: z.array(z.string()).describe("These folders stay on the disk, as do the projects' own."),
  sessions: z.number().describe('With their logs and conversations.'),
  running: z.number(),
  tasks: z.number(),
  standingAgents: z.array(z.string()).describe('By name. Their folders stay on the disk.'),
});
export type Loss = z.infer<typeof loss>;

const admin = { permission: 'server:admin' } as const;
const read = { ...admin, method: 'GET', audit: READ_ONLY } as const;
const confirmed = z.object({
  id,
  confirm: z.string().max(LIMITS.nameChars).default('').describe('Its name.'),
});
const code = z.string().max(200);

export const peopleActions = {
  'users.list': defineAction({
    ...read,
    summary: 'List users, newest first',
    path: '/users',
    input: z.object({ ...paging, teamId: id.optional() }),
    output: pageOf(managedUser),
  }),
  'users.create': defineAction({
    ...admin,
    summary: 'Add a user',
    method: 'POST',
    path: '/users',
    noKeys: true,
    audit: 'user.created',
    input: z.object({ username: name, password: newPassword, ...newStanding }),
    output: managedUser,
  }),
  'users.update': defineAction({
    ...admin,
    summary: 'Change a user; a new password, or disabling them, ends their logins',
    method: 'PATCH',
    path: '/users/:id',
    audit: 'user.updated',
    input: standing
      .extend({ disabled: z.boolean(), protected: isProtected, password: newPassword })
      .partial()
      .extend({ id }),
    output: managedUser,
  }),
  'users.loss': defineAction({
    ...read,
    summary: 'Tell what would go with a user',
    path: '/users/:id/loss',
    input: byId,
    output: loss,
  }),
  'users.delete': defineAction({
    ...admin,
    summary: 'Delete a user with their projects, sessions and tasks; folders stay on the disk',
    method: 'DELETE',
    path: '/users/:id',
    audit: 'user.deleted',
    input: confirmed,
    output: ok,
  }),

  'teams.list': defineAction({
    ...read,
    summary: 'List teams',
    path: '/teams',
    input: nothing,
    output: pageOf(team),
  }),
  'teams.create': defineAction({
    ...admin,
    summary: 'Add a team',
    method: 'POST',
    path: '/teams',
    audit: 'team.created',
    input: z.object({ name, protected: isProtected.default(false) }),
    output: team,
  }),
  'teams.update': defineAction({
    ...admin,
    summary: 'Rename or protect a team',
    method: 'PATCH',
    path: '/teams/:id',
    audit: 'team.updated',
    input: z.object({ id, name: name.optional(), protected: isProtected.optional() }),
    output: team,
  }),
  'teams.loss': defineAction({
    ...read,
    summary: 'Tell what would go with a team',
    path: '/teams/:id/loss',
    input: byId,
    output: loss,
  }),
  'teams.delete': defineAction({
    ...admin,
    summary: 'Delete a team with its users and all that is theirs; folders stay on the disk',
    method: 'DELETE',
    path: '/teams/:id',
    audit: 'team.deleted',
    input: confirmed,
    output: ok,
  }),

  'invitations.list': defineAction({
    ...read,
    summary: 'List the invitations that can still be used',
    path: '/invitations',
    input: nothing,
    output: pageOf(invitation),
  }),
  'invitations.create': defineAction({
    ...admin,
    summary: 'Make a link with which one person can become a user; it is shown only now',
    method: 'POST',
    path: '/invitations',
    noKeys: true,
    audit: 'invitation.created',
    input: z.object({
      ...newStanding,
      note: name.optional().describe('Who it is for.'),
      days: z.number().int().min(1).max(LIMITS.invitationDays).default(7),
    }),
    output: invitation.extend({ code: z.string(), url: z.string() }),
  }),
  'invitations.revoke': defineAction({
    ...admin,
    summary: 'Take back an invitation',
    method: 'DELETE',
    path: '/invitations/:id',
    audit: 'invitation.revoked',
    input: byId,
    output: ok,
  }),
  'invitations.check': defineAction({
    summary: 'Tell what an invitation gives, without using it',
    method: 'POST',
    path: '/invitations/check',
    permission: 'public',
    audit: READ_ONLY,
    input: z.object({ code }),
    output: z.object({ role: standing.shape.role, teamName: z.string().nullable() }),
  }),
  'invitations.accept': defineAction({
    summary: 'Become a user by an invitation, and log in',
    method: 'POST',
    path: '/invitations/accept',
    permission: 'public',
    audit: 'user.login',
    input: z.object({ code, username: name, password: newPassword }),
    output: login,
  }),
};
