// Extensions: packages that an admin installs, and the actions that they add.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { PERMISSIONS } from '../permissions';
import { agentDefinition } from './agent-definition';
import { flag, id, nothing, ok, pageOf, path, refName, text, timestamp } from './common';
import { eventTypes, knownEventTypes } from './events';

export const extensionName = z
  .string()
  .max(LIMITS.extensionNameChars)
  .regex(/^[a-z\d][a-z\d_-]*$/, 'may have small letters, digits, - and _ only');

const actionName = z
  .string()
  .max(LIMITS.extensionNameChars)
  .regex(/^[A-Za-z][\w-]*$/, 'must start with a letter, and have only letters, digits, - and _');

const addedAction = z.object({
  action: actionName,
  summary: text.trim().min(1, 'must not be empty').max(LIMITS.extensionTextChars),
  permission: z.enum(PERMISSIONS),
  input: z.record(z.string(), z.unknown()).describe('A JSON Schema.'),
});
export type AddedAction = z.infer<typeof addedAction> & { name: string };

const timeoutSeconds = z.number().positive().max(LIMITS.extensionLongestSeconds).optional();
const hooks = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).max(LIMITS.extensionHooks);

/** What an extension has registered while it loaded. A handler is known by its place in its list. */
export const declarations = z.object({
  actions: hooks(addedAction.extend({ timeoutSeconds })),
  agents: hooks(z.object({ id: extensionName, definition: agentDefinition })),
  listeners: hooks(
    z.strictObject({
      include: knownEventTypes,
      exclude: eventTypes.optional(),
      projectId: id.optional(),
      timeoutSeconds,
    }),
  ),
  vetoes: hooks(z.object({ actions: z.array(text).min(1), timeoutSeconds })),
});
export type Declarations = z.infer<typeof declarations>;

const extensionSource = z.union([
  z.object({ path: z.string() }),
  z.object({
    url: z.string(),
    ref: z.string().optional(),
    folder: z.string().optional(),
    commit: z.string(),
  }),
]);
export type ExtensionSource = z.infer<typeof extensionSource>;

const extension = z.object({
  name: extensionName,
  version: z.string().nullable(),
  description: z.string().nullable(),
  status: z.enum(['running', 'starting', 'failed', 'off']).describe('A failed one is started again.'),
  enabled: z.boolean(),
  problem: z
    .object({ message: z.string(), at: timestamp })
    .nullable()
    .describe('Its latest failure since it was reloaded, or the server started.'),
  pid: z.number().nullable(),
  source: extensionSource,
  folder: z.string().describe('Where its copy is.'),
  allowScripts: z.boolean(),
  actions: z.array(addedAction),
  agents: z.array(z.string()),
  hears: z.array(z.string()),
  vetoes: z.array(z.string()),
  updatedAt: timestamp,
});
export type Extension = z.infer<typeof extension>;

const logLine = z.object({
  at: timestamp,
  from: z.enum(['stdout', 'stderr', 'drover']),
  text: z.string(),
});
export type LogLine = z.infer<typeof logLine>;

const byName = z.object({ name: extensionName });
const read = { method: 'GET', permission: 'server:admin', audit: READ_ONLY } as const;
const change = { method: 'POST', permission: 'server:admin', output: extension } as const;
const ref = refName.optional().describe('A branch, a tag or a whole commit id.');
const SCRIPTS = 'Let npm run the install scripts of the package and its dependencies.';

export const extensionActions = {
  'extensions.list': defineAction({
    ...read,
    summary: 'List the extensions',
    path: '/extensions',
    input: nothing,
    output: pageOf(extension),
  }),
  'extensions.install': defineAction({
    ...change,
    summary: "Install an extension from git or a folder, and start it; it runs with the server's rights",
    path: '/extensions',
    audit: 'extension.installed',
    input: z.object({
      url: path.optional().describe('Of a git repository. Give this or `path`.'),
      ref,
      folder: path.optional().describe('Where the package is in the repository.'),
      path: path.optional().describe("The full path of a folder on the server's machine."),
      allowScripts: flag.default(false).describe(SCRIPTS),
    }),
  }),
  'extensions.update': defineAction({
    ...change,
    summary: 'Fetch an extension again from where it came; if the new version is broken, the old one stays',
    path: '/extensions/:name/update',
    audit: 'extension.updated',
    input: byName.extend({ ref, allowScripts: flag.optional().describe(SCRIPTS) }),
  }),
  'extensions.reload': defineAction({
    ...change,
    summary: "Compile an extension's copy in the data folder again, and restart it",
    path: '/extensions/:name/reload',
    audit: 'extension.reloaded',
    input: byName,
  }),
  'extensions.enable': defineAction({
    ...change,
    summary: 'Switch an extension on',
    path: '/extensions/:name/enable',
    audit: 'extension.enabled',
    input: byName,
  }),
  'extensions.disable': defineAction({
    ...change,
    summary: 'Switch an extension off, with its actions, agents and vetoes',
    path: '/extensions/:name/disable',
    audit: 'extension.disabled',
    input: byName,
  }),
  'extensions.remove': defineAction({
    ...change,
    summary: 'Remove an extension, and the data that it has kept',
    method: 'DELETE',
    path: '/extensions/:name',
    audit: 'extension.removed',
    input: byName,
    output: ok,
  }),
  'extensions.log': defineAction({
    ...read,
    summary: 'Get the last lines that an extension has printed, oldest first',
    path: '/extensions/:name/log',
    input: byName,
    output: pageOf(logLine),
  }),
  'extensions.actions': defineAction({
    ...read,
    summary: 'List the actions that extensions add, and that you may run',
    path: '/extensions/actions',
    permission: 'extensions:use',
    input: nothing,
    output: pageOf(byName.extend(addedAction.shape)),
  }),
  'extensions.run': defineAction({
    summary: 'Run an action that an extension adds; it needs the permission that the action names',
    method: 'POST',
    path: '/extensions/:name/actions/:action',
    permission: 'extensions:use',
    audit: 'extension.action_run',
    input: byName.extend({ action: actionName, input: z.record(z.string(), z.unknown()).default({}) }),
    output: z.object({ result: z.unknown() }),
  }),
};
