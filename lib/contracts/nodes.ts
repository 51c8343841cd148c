// Nodes: the servers that share one database, and the copies that a project has on them.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { flag, id, name, ok, pageOf, refName, timestamp } from './common';

/** Any action that takes this field runs on that node. */
export const onNode = name.optional().describe("A node's name or id. The default is the one that you ask.");

export const labels = z
  .array(
    z
      .string()
      .trim()
      .toLowerCase()
      .max(LIMITS.tagChars)
      .regex(/^[\p{L}\p{N}][\p{L}\p{N}_.=-]*$/u, 'must be one word, such as gpu or os=linux'),
  )
  .max(LIMITS.nodeLabels);

const load = z.object({
  cores: z.number(),
  load: z.number().describe('The load average of a minute.'),
  memoryBytes: z.number(),
  memoryUsedBytes: z.number(),
  diskBytes: z.number(),
  diskFreeBytes: z.number(),
});
export type NodeLoad = z.infer<typeof load>;

const node = z.object({
  id,
  name: z.string(),
  online: z.boolean(),
  isThis: z.boolean().describe('It is the one that answers.'),
  labels: z.array(z.string()),
  draining: z.boolean().describe('No new task starts on it.'),
  seenAt: timestamp,
  details: z
    .object({
      version: z.string(),
      address: z.string().nullable(),
      hasKey: z.boolean().describe('It can read and store secrets.'),
      leads: z.boolean().describe('It does what must be done once, such as delivering webhooks.'),
      slots: z.number().describe('How many tasks it runs at once.'),
      ownSlots: z.number().nullable().describe("Null if that is the queue's concurrency."),
      load: load.nullable().describe('As last reported.'),
      projects: z.number(),
      sessions: z.number().describe('Those that run.'),
      tasks: z.number().describe('Those that run.'),
      openTasks: z.number().describe('Those that would fail if it were removed.'),
      embedded: z.boolean().describe('The database is the embedded one, which no other node can join.'),
      problems: z.array(z.object({ message: z.string(), hint: z.string() })),
    })
    .nullable()
    .describe('For admins.'),
});
export type Node = z.infer<typeof node>;
export type NodeState = Omit<Node, 'seenAt' | 'details'>;

const copy = z.object({ nodeId: id, path: z.string(), remote: z.string(), createdAt: timestamp });
export type ProjectCopy = z.infer<typeof copy>;

const whichNode = name.describe("The node's name or id.");

export const nodeActions = {
  'nodes.list': defineAction({
    summary: 'List the nodes, oldest first',
    method: 'GET',
    path: '/nodes',
    permission: 'projects:read',
    audit: READ_ONLY,
    input: z.object({ brief: flag.default(false).describe('Leave out the details, which ask every node.') }),
    output: pageOf(node),
  }),
  'nodes.update': defineAction({
    summary: "Set a node's labels and slots, or drain it",
    method: 'PATCH',
    path: '/nodes/:name',
    permission: 'server:admin',
    audit: 'node.updated',
    input: z.object({
      name: whichNode,
      labels: labels.optional(),
      slots: z.number().int().min(0).max(LIMITS.runningTasks).nullable().optional(),
      draining: z.boolean().optional(),
    }),
    output: node,
  }),
  'nodes.remove': defineAction({
    summary: 'Remove a node that is offline. Nothing on its disk is touched',
    method: 'DELETE',
    path: '/nodes/:name',
    permission: 'server:admin',
    audit: 'node.removed',
    input: z.object({
      name: whichNode,
      force: flag.default(false).describe('Needed while it has projects or unfinished tasks.'),
    }),
    output: ok,
  }),

  'copies.list': defineAction({
    summary: "List the other nodes that can run a project's tasks",
    method: 'GET',
    path: '/projects/:id/copies',
    permission: 'projects:read',
    audit: READ_ONLY,
    input: z.object({ id }),
    output: pageOf(copy),
  }),
  'copies.add': defineAction({
    summary: 'Clone a project from its remote onto another node, which then takes its tasks too',
    method: 'POST',
    path: '/projects/:id/copies',
    permission: 'projects:write',
    needs: 'own',
    audit: 'project.copy_added',
    input: z.object({
      id,
      node: whichNode,
      remote: refName
        .optional()
        .describe("One of the project's remotes. The default is origin, or the only one."),
    }),
    output: copy,
  }),
  'copies.remove': defineAction({
    summary: "Stop sending a project's tasks to a node. Those that have begun there go on",
    method: 'DELETE',
    path: '/projects/:id/copies/:name',
    permission: 'projects:write',
    needs: 'own',
    audit: 'project.copy_removed',
    input: z.object({ id, name: whichNode }),
    output: ok,
  }),
};
