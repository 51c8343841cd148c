// Usage: the tokens and cost of chats' turns, summed.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { id, name, nothing, pageOf, text } from './common';

const sum = z.number().nullable();

const totals = z.object({
  turns: z.number(),
  inputTokens: sum.describe('Each count of tokens is null when no turn has reported any.'),
  outputTokens: sum,
  cacheReadTokens: sum,
  cacheWriteTokens: sum,
  tokens: sum.describe('The four together.'),
  turnsWithoutTokens: z.number(),
  costUsd: sum.describe('Of the turns where it is known; null when it is known for none.'),
  turnsWithoutCost: z.number(),
});
export type UsageTotals = z.infer<typeof totals>;

const group = totals.extend({
  key: z.string().nullable().describe("The day, id, model or tag's value. Null for turns that have none."),
  label: z.string().nullable().describe('The same, but a name in place of an id.'),
});
export type UsageGroup = z.infer<typeof group>;

const grouping = z.enum(['day', 'project', 'model', 'session', 'tag']);
export type UsageGrouping = z.infer<typeof grouping>;

const day = z.iso
  .date('must be a day, such as 2026-01-31')
  .refine((date) => date >= '2000' && date < '3000', 'must be in the years 2000 to 2999');

const filter = z.object({
  from: day.optional().describe('The first day. By default the range has 30.'),
  to: day.optional().describe('The last day. By default today.'),
  timeZone: text.max(64).default('UTC').describe('Where days begin and end, such as Europe/Berlin.'),
  projectId: id.optional(),
  sessionId: id.optional(),
  model: text.max(LIMITS.modelChars).optional(),
  tag: name.optional().describe('Only sessions that have it, such as client:acme.'),
  tagKey: name.optional().describe('For groupBy=tag: what is before the colon.'),
});
export type UsageFilter = z.infer<typeof filter>;

const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY } as const;

export const usageActions = {
  'usage.summary': defineAction({
    ...read,
    summary: 'Sum tokens and cost: for each day in order, or for other groups with the dearest first',
    path: '/usage',
    input: filter.extend({ groupBy: grouping.default('day') }),
    output: pageOf(group).extend({
      total: totals.describe('Counts each turn once, even if two values of a tag put it in two groups.'),
      from: z.string(),
      to: z.string(),
      truncated: z.boolean().describe('The smallest groups are left out, though not from the total.'),
    }),
  }),
  'usage.choices': defineAction({
    ...read,
    summary: 'List the models and tags that usage can be narrowed to',
    path: '/usage/choices',
    input: nothing,
    output: z.object({
      models: z.array(z.string()),
      tags: z.array(z.string()),
      tagKeys: z.array(z.string()),
    }),
  }),
  'usage.export': defineAction({
    ...read,
    summary: 'Download usage as CSV: a row for each turn, or with groupBy for each group',
    path: '/usage/export',
    input: filter.extend({
      groupBy: grouping.optional(),
      separator: z
        .enum(['comma', 'semicolon'])
        .default('comma')
        .describe('With semicolons, numbers have a decimal comma, as Excel expects in much of Europe.'),
    }),
    output: { mediaType: 'text/csv; charset=utf-8' },
  }),
};
