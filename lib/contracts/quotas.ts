// Quotas: how much a user or a team may have at once, and may spend.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { PERIODS } from '../quotas';
import { id, nothing, pageOf, timestamp } from './common';

const count = z.number().int().min(0).max(LIMITS.quota).nullable();
const limits = z.object({
  sessions: count.describe('That run.'),
  workspaces: count.describe("That are not archived, besides projects' own folders."),
  tasks: count.describe('That have not ended.'),
  spendUsd: z.number().min(0).max(LIMITS.quota).nullable().describe('What chats cost in a period.'),
  period: z.enum(PERIODS).describe('Of the calendar, in UTC.'),
});

const quota = z.object({
  kind: z.enum(['user', 'team']),
  id: id.describe('Of the user or the team.'),
  name: z.string(),
  teamId: id.nullable().describe("A user's team."),
  limits: limits.describe('Null is no limit.'),
  used: z.object({ sessions: z.number(), workspaces: z.number(), tasks: z.number(), spendUsd: z.number() }),
  periodEndsAt: timestamp,
});
export type Quota = z.infer<typeof quota>;

export const quotaActions = {
  'quotas.mine': defineAction({
    summary: "Tell your limits and your team's, and how much of each is used",
    method: 'GET',
    path: '/quotas/mine',
    permission: 'account:read',
    audit: READ_ONLY,
    input: nothing,
    output: pageOf(quota),
  }),
  'quotas.list': defineAction({
    summary: 'List every team and user, with their limits and use',
    method: 'GET',
    path: '/quotas',
    permission: 'server:admin',
    audit: READ_ONLY,
    input: nothing,
    output: pageOf(quota),
  }),
  'quotas.set': defineAction({
    summary: "Change a user's or a team's limits; null lifts one, and what is left out stays",
    method: 'PATCH',
    path: '/quotas',
    permission: 'server:admin',
    audit: 'quota.changed',
    input: limits.partial().extend({
      userId: id.optional(),
      teamId: id.optional().describe('In place of `userId`.'),
    }),
    output: quota,
  }),
};
