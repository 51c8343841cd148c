// The coding agents that this server can launch.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { flag, id, pageOf } from './common';
import { onNode } from './nodes';

const agent = z.object({
  id,
  name: z.string(),
  installed: z.boolean(),
  installHint: z.string().nullable().describe('A command that installs it.'),
  takesModel: z.boolean(),
  modelExample: z.string().nullable(),
  canSkipPermissions: z.boolean(),
  takesDroverTools: z.boolean().describe('In a terminal. Every chat can take them.'),
  chat: z
    .object({ protocol: z.enum(['pi', 'acp']), installed: z.boolean(), installHint: z.string().nullable() })
    .nullable()
    .describe('Null if it runs only in a terminal.'),
  shiftEnter: z.string().describe('What a viewer sends for Shift+Enter, to get a new line.'),
});
export type Agent = z.infer<typeof agent>;

export const agentActions = {
  'agents.list': defineAction({
    summary: 'List the built-in and custom agents',
    method: 'GET',
    path: '/agents',
    permission: 'sessions:read',
    audit: READ_ONLY,
    input: z.object({
      refresh: flag.default(false).describe("Read the login shell's PATH again first."),
      node: onNode,
    }),
    output: pageOf(agent).extend({
      configPath: z.string().describe('The file that declares custom agents.'),
      configProblem: z.string().nullable().describe('What is wrong with that file.'),
    }),
  }),
};
