// Variables: what a project, an agent or a workspace adds to the environment of its programs.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { flag, id, ok, pageOf, path, text, timestamp } from './common';
import { variableName } from './service-definition';

const variableScope = z.enum(['project', 'agent', 'workspace']);
export type VariableScope = z.infer<typeof variableScope>;

const variable = z.object({
  name: z.string(),
  value: z.string().nullable().describe('Null for a secret, which is never sent back.'),
  secret: z.boolean(),
  updatedAt: timestamp,
});
export type Variable = z.infer<typeof variable>;

const importedVariable = z.object({
  name: z.string(),
  secret: z.boolean(),
  outcome: z.enum(['added', 'replaced', 'unchanged', 'skipped']),
  reason: z.string().nullable().describe('Why it was skipped.'),
});
export type ImportedVariable = z.infer<typeof importedVariable>;

const scoped = z.object({ scope: variableScope, id: id.describe('Of the project, agent or workspace.') });
const named = scoped.extend({ name: variableName });
const change = { permission: 'projects:write' } as const;

export const variableActions = {
  'variables.list': defineAction({
    summary: 'List the variables of a project, an agent or a workspace, by name',
    method: 'GET',
    path: '/variables/:scope/:id',
    permission: 'projects:read',
    audit: READ_ONLY,
    input: scoped,
    output: pageOf(variable),
  }),
  'variables.set': defineAction({
    ...change,
    summary: 'Add or replace a variable, for programs that start from now on',
    method: 'PUT',
    path: '/variables/:scope/:id/:name',
    audit: 'variable.set',
    input: named.extend({
      value: text.max(LIMITS.variableBytes),
      secret: z
        .boolean()
        .optional()
        .describe('By default a secret stays one, and a new variable is guessed.'),
    }),
    output: variable,
  }),
  'variables.delete': defineAction({
    ...change,
    summary: 'Delete a variable',
    method: 'DELETE',
    path: '/variables/:scope/:id/:name',
    audit: 'variable.deleted',
    input: named,
    output: ok,
  }),
  'variables.import': defineAction({
    ...change,
    summary: 'Import a .env file: the request body, or the file at `path`. A mistake in it imports nothing',
    method: 'POST',
    path: '/variables/:scope/:id/import',
    audit: 'variable.imported',
    upload: true,
    input: scoped.extend({
      path: path.optional().describe("Relative to the project's or workspace's folder."),
      secrets: z.enum(['guess', 'all']).default('guess').describe('Which of them are stored as secrets.'),
      dryRun: flag.default(false),
    }),
    output: pageOf(importedVariable),
  }),
};
