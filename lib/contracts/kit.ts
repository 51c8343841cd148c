// The kit: the skills, prompt templates, tools and MCP servers that chats get.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { flag, id, nothing, ok, pageOf, path, refName, text, timestamp } from './common';
import { mcpCheck, mcpServerInput, mcpServerName, mcpTransport } from './mcp-servers';

export const itemKind = z.enum(['skill', 'prompt', 'mcpServer']);
export type ItemKind = z.infer<typeof itemKind>;
const switchKind = z.enum([...itemKind.options, 'tool']);
export type SwitchKind = z.infer<typeof switchKind>;

export const promptName = z
  .string()
  .trim()
  .toLowerCase()
  .normalize()
  .max(LIMITS.kitNameChars)
  .regex(/^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]*$/u, 'must be one word of letters, digits, -, _ and dots');

const kitProblem = z.object({
  level: z.enum(['error', 'warning']).describe('With an error, it cannot be used.'),
  message: z.string(),
  hint: z.string(),
});
export type KitProblem = z.infer<typeof kitProblem>;

const kitSource = z.object({
  type: z.enum(['git', 'file', 'agent']),
  label: z.string().describe("The repository's URL, the file's name or the agent's name."),
  ref: z.string().optional(),
  folder: z.string().optional(),
  commit: z.string().optional(),
});
export type KitSource = z.infer<typeof kitSource>;

const switched = z.object({
  name: z.string(),
  description: z.string(),
  enabled: z.boolean().describe('In the project, if one was given.'),
  overridden: z.boolean().describe('Whether the project has a switch of its own.'),
});
export type Switched = z.infer<typeof switched>;

const kitItem = switched.extend({
  source: kitSource.nullable().describe('Null for what was written or edited here.'),
  problems: z.array(kitProblem),
  updatedAt: timestamp,
});
export type KitItem = z.infer<typeof kitItem>;

const prompt = kitItem.extend({ argumentHint: z.string() });
export type PromptTemplate = z.infer<typeof prompt>;

const tool = switched.extend({ server: z.string().nullable().describe("Null for one of pi's own.") });
export type Tool = z.infer<typeof tool>;

const mcpServer = kitItem.extend({
  transport: mcpTransport,
  command: z.string().optional(),
  args: z.array(z.string()).optional(),
  url: z.string().optional(),
  secretNames: z.array(z.string()).describe('Of its variables or headers. Values are never sent back.'),
  check: mcpCheck.nullable().describe('The last one since it was changed.'),
});
export type KitMcpServer = z.infer<typeof mcpServer>;

const foundItem = z.object({
  kind: itemKind,
  name: z.string(),
  description: z.string(),
  from: z.string().describe('The file that it was found in.'),
  outcome: z
    .enum(['added', 'updated', 'replaced', 'unchanged', 'kept', 'refused'])
    .describe('`replaced`: ours came from elsewhere, and is lost. `kept`: ours stays.'),
  problems: z.array(kitProblem),
});
export type FoundItem = z.infer<typeof foundItem>;
const found = z.object({ items: z.array(foundItem) });

const itemName = text.min(1, 'must not be empty').max(LIMITS.kitDescriptionChars);
const named = z.object({ name: itemName });
const ofKind = named.extend({ kind: itemKind });
const inProject = z.object({ projectId: id.optional().describe('Without it, the defaults.') });
const create = z.boolean().default(false).describe('Refuses to replace one of that name.');
const line = text.trim().max(LIMITS.kitDescriptionChars).default('');
const only = text
  .max(3 * LIMITS.kitItems * LIMITS.kitNameChars)
  .optional()
  .describe('Such as `skill:pdf,prompt:review`. Without it, all that is found.');
const installing = z.object({
  folder: path.optional().describe('Looks only in this folder.'),
  only,
  dryRun: flag.default(false).describe('Validates, and says what installing would do.'),
  force: flag.default(false).describe('Also replaces what came from elsewhere, or was edited here.'),
});

/** The kit applies in every project, so it is beyond a session's token. */
const read = { method: 'GET', permission: 'account:read', audit: READ_ONLY } as const;
const save = { permission: 'kit:write', audit: 'kit.saved' } as const;

export const kitActions = {
  'kit.switch': defineAction({
    summary: 'Switch a skill, prompt template, MCP server or tool, by default or for one project',
    method: 'PUT',
    path: '/kit/switches',
    permission: 'kit:write',
    needs: 'own',
    audit: 'kit.switched',
    input: inProject.extend({
      kind: switchKind,
      name: itemName.describe("An MCP server's tool is `SERVER/TOOL`."),
      enabled: z.boolean().nullable().describe('Null makes the project follow the default again.'),
    }),
    output: ok,
  }),
  'kit.install': defineAction({
    ...save,
    summary: 'Install or update skills and prompt templates from git. A mistake in one installs none',
    method: 'POST',
    path: '/kit/install',
    input: installing.extend({ url: text.trim().pipe(path), ref: refName.optional() }),
    output: found,
  }),
  'kit.upload': defineAction({
    ...save,
    summary: 'Install skills and prompt templates from the request body: a zip, or one Markdown file',
    method: 'POST',
    path: '/kit/upload',
    upload: true,
    input: installing.extend({ fileName: path.default('upload.zip') }),
    output: found,
  }),
  'kit.export': defineAction({
    ...read,
    summary: 'Download skills and prompt templates as a zip that installs them again',
    path: '/kit/export',
    input: z.object({ only }),
    output: { mediaType: 'application/zip' },
  }),
  'kit.delete': defineAction({
    summary: 'Delete a skill, prompt template or MCP server. It can be restored for a day',
    method: 'DELETE',
    path: '/kit/:kind/:name',
    permission: 'kit:write',
    audit: 'kit.deleted',
    input: ofKind,
    output: ok,
  }),
  'kit.restore': defineAction({
    ...save,
    summary: 'Bring back what was deleted, with its switches',
    method: 'POST',
    path: '/kit/:kind/:name/restore',
    input: ofKind,
    output: ok,
  }),
  'kit.listImportable': defineAction({
    ...read,
    summary: "List the MCP servers and skills in Claude Code's and opencode's settings",
    path: '/kit/importable',
    permission: 'kit:write',
    input: z.object({ asOffer: flag.default(false).describe('Finds nothing once the offer is answered.') }),
    output: found.extend({ problems: z.array(kitProblem).describe('Of files that cannot be read.') }),
  }),
  'kit.import': defineAction({
    summary: "Copy MCP servers and skills from Claude Code's and opencode's settings. Ours are kept",
    method: 'POST',
    path: '/kit/import',
    permission: 'kit:write',
    audit: 'kit.imported',
    input: z.object({ only }),
    output: found,
  }),
  'kit.dismissOffer': defineAction({
    summary: 'Never offer that import again',
    method: 'DELETE',
    path: '/kit/offer',
    permission: 'kit:write',
    audit: { none: 'It only hides a note.' },
    input: nothing,
    output: ok,
  }),

  'skills.list': defineAction({
    ...read,
    summary: 'List the skills, by name',
    path: '/skills',
    input: inProject,
    output: pageOf(kitItem),
  }),
  'skills.get': defineAction({
    ...read,
    summary: "List a skill's files, and validate it as it is on disk now",
    path: '/skills/:name',
    input: named,
    output: z.object({
      folder: z.string(),
      files: z.array(z.object({ path: z.string(), size: z.number() })),
      problems: z.array(kitProblem),
    }),
  }),
  'skills.readFile': defineAction({
    ...read,
    summary: 'Read one file of a skill',
    path: '/skills/:name/file',
    input: named.extend({ path: path.default('SKILL.md') }),
    output: z.object({ text: z.string().nullable().describe('Null if it is not text, or is too long.') }),
  }),

  'prompts.list': defineAction({
    ...read,
    summary: 'List the prompt templates, by name',
    path: '/prompts',
    input: inProject,
    output: pageOf(prompt),
  }),
  'prompts.get': defineAction({
    ...read,
    summary: 'Read a prompt template',
    path: '/prompts/:name',
    input: named,
    output: z.object({ description: z.string(), argumentHint: z.string(), text: z.string() }),
  }),
  'prompts.save': defineAction({
    ...save,
    summary: 'Write a prompt template, or replace one',
    method: 'PUT',
    path: '/prompts/:name',
    input: z.object({
      name: promptName,
      text: text.trim().min(1, 'must not be empty').max(LIMITS.promptChars),
      description: line,
      argumentHint: line,
      create,
    }),
    output: z.object({ name: z.string(), problems: z.array(kitProblem) }),
  }),

  'tools.list': defineAction({
    ...read,
    summary: "List pi's own tools, and those that each MCP server had when it last passed a check",
    path: '/tools',
    input: inProject,
    output: pageOf(tool),
  }),

  'mcpServers.list': defineAction({
    ...read,
    summary: 'List the MCP servers, by name',
    path: '/mcp-servers',
    input: inProject,
    output: pageOf(mcpServer),
  }),
  'mcpServers.save': defineAction({
    ...save,
    summary: 'Add an MCP server, or replace one',
    method: 'PUT',
    path: '/mcp-servers/:name',
    input: z.object({ name: mcpServerName, server: mcpServerInput, create }),
    output: ok,
  }),
  'mcpServers.check': defineAction({
    summary: 'Connect to an MCP server and list its tools, or say what is wrong',
    method: 'POST',
    path: '/mcp-servers/:name/check',
    permission: 'kit:write',
    audit: { none: 'It stores only what it saw.' },
    input: named.extend({
      projectId: id
        .optional()
        .describe('A local server starts in its folder if it is trusted, or else at home.'),
      timeoutSeconds: z.number().min(0.1).max(LIMITS.mcpCheckSeconds).default(30),
    }),
    output: mcpCheck,
  }),
  'mcpServers.paste': defineAction({
    ...save,
    summary: 'Add the servers of the `mcpServers` JSON in the request body. Ours are kept',
    method: 'POST',
    path: '/mcp-servers',
    upload: true,
    input: z.object({ dryRun: flag.default(false) }),
    output: found,
  }),
  'mcpServers.export': defineAction({
    ...read,
    summary: 'Download the servers as `mcpServers` JSON, with a `${VARIABLE}` in place of each secret',
    path: '/mcp-servers/export',
    input: z.object({ name: itemName.optional() }),
    output: { mediaType: 'application/json' },
  }),
};
