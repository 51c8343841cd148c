// The server itself.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { nothing } from './common';
import { onNode } from './nodes';

const check = z.object({
  name: z.string(),
  level: z.enum(['ok', 'warning', 'problem']),
  message: z.string(),
  hint: z.string().optional(),
});
export type Check = z.infer<typeof check>;

export const systemActions = {
  'system.health': defineAction({
    summary: 'Answer once requests can be served',
    method: 'GET',
    path: '/health',
    permission: 'public',
    audit: READ_ONLY,
    input: nothing,
    output: z.object({ status: z.literal('ok') }),
  }),
  'system.openapi': defineAction({
    summary: 'Describe every route',
    method: 'GET',
    path: '/openapi.json',
    permission: 'public',
    audit: READ_ONLY,
    input: nothing,
    output: z.record(z.string(), z.unknown()),
  }),
  'system.status': defineAction({
    summary: 'Check the database, the host, the disk and git',
    method: 'GET',
    path: '/status',
    permission: 'account:read',
    audit: READ_ONLY,
    input: z.object({ node: onNode }),
    output: z.object({
      version: z.string(),
      nodeName: z.string(),
      dataDir: z.string(),
      roots: z.array(z.string()),
      checks: z.array(check),
    }),
  }),
};
