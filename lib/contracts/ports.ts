// Ports: each workspace's block, what listens where, and the previews that lead there.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { byId, id, ok, pageOf, path } from './common';
import { serviceName } from './service-definition';

const portBlock = z.object({
  workspaceId: id,
  first: z.number(),
  last: z.number().describe('The first half is for programs, and the second for their previews.'),
  named: z.record(z.string(), z.number()).describe('The port of each service and named port.'),
});
export type PortBlock = z.infer<typeof portBlock>;

const listener = z.object({
  nodeId: id,
  port: z.number(),
  addresses: z.array(z.string()),
  exposed: z.boolean().describe('Other machines can reach it directly, with no login.'),
  pid: z.number().nullable().describe("Null for another user's process."),
  program: z.string().nullable(),
  workspaceId: id.nullable().describe('Null for what no workspace started. Only admins see those.'),
  name: z.string().nullable().describe('Of the service or named port.'),
  sessionId: id.nullable().describe('Of the session that started it.'),
  previewUrl: z.string().nullable().describe('Null until a preview has been opened for it.'),
});
export type Listener = z.infer<typeof listener>;

const savedAddress = z.object({ id, service: z.string(), path: z.string() });
export type SavedAddress = z.infer<typeof savedAddress>;

const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY } as const;

export const portActions = {
  'ports.list': defineAction({
    ...read,
    summary: "List what listens on this machine's TCP ports, and the workspaces' blocks",
    path: '/ports',
    input: z.object({ workspaceId: id.optional() }),
    output: pageOf(listener).extend({
      blocks: z.array(portBlock),
      range: z.object({ first: z.number(), last: z.number() }),
    }),
  }),
  'ports.move': defineAction({
    summary: 'Give a workspace another block of ports. Its services must be stopped',
    method: 'POST',
    path: '/workspaces/:id/ports/move',
    permission: 'sessions:write',
    audit: 'port.moved',
    input: byId,
    output: portBlock,
  }),
  'ports.preview': defineAction({
    summary:
      "Open a preview of a port that something in this workspace listens on, such as an agent's server",
    method: 'POST',
    path: '/workspaces/:id/ports/:port/preview',
    permission: 'sessions:write',
    audit: 'port.previewed',
    input: z.object({ id, port: z.coerce.number<number>().int().min(1).max(65535) }),
    output: z.object({ previewUrl: z.string() }),
  }),
  'addresses.list': defineAction({
    ...read,
    summary: "List the addresses saved for a project's previews",
    path: '/projects/:id/addresses',
    input: byId,
    output: pageOf(savedAddress),
  }),
  'addresses.save': defineAction({
    summary: "Save a path of a service's preview, for every workspace of the project",
    method: 'POST',
    path: '/projects/:id/addresses',
    permission: 'workspaces:write',
    audit: 'address.saved',
    input: z.object({
      id,
      service: z.union([serviceName, z.string().regex(/^\d{1,5}$/)]).describe('Its name, or else a port.'),
      path: path.regex(/^\/(?![/\\])\P{Cc}*$/u, 'must be a path that starts with one /'),
    }),
    output: savedAddress,
  }),
  'addresses.delete': defineAction({
    summary: 'Forget a saved address',
    method: 'DELETE',
    path: '/projects/:id/addresses/:addressId',
    permission: 'workspaces:write',
    audit: 'address.deleted',
    input: z.object({ id, addressId: id }),
    output: ok,
  }),
};
