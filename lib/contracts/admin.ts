// The operator's view of the whole server: names and numbers, and nothing of what is on a screen.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { STOP_ALL } from '../stop-all';
import { byId, flag, id, nothing, pageOf, paging, text, timestamp } from './common';
import { onNode } from './nodes';
import { session } from './sessions';

const anySession = session.pick({ id: true, name: true, status: true }).extend({
  owner: z.string().describe("The project's owner."),
  cpuPercent: z.number().nullable().describe('Of one core. Null when it has no process.'),
  memoryBytes: z.number().nullable(),
  project: z.string(),
  startedBy: z.string(),
  ...session.pick({
    nodeId: true,
    unreachable: true,
    kind: true,
    agent: true,
    activity: true,
    exitCode: true,
    createdAt: true,
  }).shape,
});
export type AnySession = z.infer<typeof anySession>;

const reading = z.object({
  cpuPercent: z.number().nullable().describe('Of all cores. Null until there are two readings.'),
  load: z.number().describe('The load average of a minute.'),
  memoryUsedBytes: z.number(),
  diskFreeBytes: z.number().describe("On the data folder's disk."),
  sessions: z.number().describe('Those that run.'),
});
export type Reading = z.infer<typeof reading>;

const overview = reading.extend({
  cores: z.number(),
  memoryBytes: z.number(),
  diskBytes: z.number(),
  services: z.number().describe('Those that are active.'),
  runningTasks: z.number(),
  queuedTasks: z.number(),
  paused: z.boolean().describe("Nobody's tasks start or land."),
});
export type Overview = z.infer<typeof overview>;

const ALERT_KINDS = [
  'node_offline',
  'low_disk',
  'task_failed',
  'session_failed',
  'service_failed',
  'session_waiting',
  'task_waiting',
  'key_expiring',
] as const;

const alert = z.object({
  kind: z.enum(ALERT_KINDS),
  count: z.number(),
  examples: z
    .array(
      z.object({
        id,
        name: z.string(),
        owner: z.string().describe('Empty for a node.'),
        at: timestamp.nullable(),
      }),
    )
    .describe('A few of them. `at` is when it failed, began to wait, expires, or was last heard from.'),
});
export type Alert = z.infer<typeof alert>;

const trend = z.object({
  from: timestamp,
  stepSeconds: z.number(),
  points: z.array(reading.nullable()).describe('The mean of each step; null where no server ran.'),
});
export type Trend = z.infer<typeof trend>;

export const adminActions = {
  'admin.overview': defineAction({
    summary: "Get the machine's load, memory and disk, and how much runs",
    method: 'GET',
    path: '/admin/overview',
    permission: 'server:admin',
    audit: READ_ONLY,
    input: z.object({ node: onNode }),
    output: overview,
  }),
  'admin.sessions': defineAction({
    summary: "List everyone's sessions with their processor time and memory, newest first",
    method: 'GET',
    path: '/admin/sessions',
    permission: 'server:admin',
    audit: READ_ONLY,
    input: z.object({ ended: flag.default(false).describe('Those that have ended, instead.'), ...paging }),
    output: pageOf(anySession),
  }),
  'admin.kill': defineAction({
    summary: "End anyone's session",
    method: 'POST',
    path: '/admin/sessions/:id/kill',
    permission: 'server:admin',
    audit: 'session.killed',
    input: byId,
    output: anySession,
  }),
  'admin.trend': defineAction({
    summary: 'Get the load, memory, disk and sessions of the last day or week',
    method: 'GET',
    path: '/admin/trend',
    permission: 'server:admin',
    audit: READ_ONLY,
    input: z.object({ span: z.enum(['day', 'week']).default('day'), node: onNode }),
    output: trend,
  }),
  'admin.alerts': defineAction({
    summary: 'List what has failed, has waited long or is running out',
    method: 'GET',
    path: '/admin/alerts',
    permission: 'server:admin',
    audit: READ_ONLY,
    input: nothing,
    output: pageOf(alert),
  }),
  'admin.stopAll': defineAction({
    summary: "End everyone's sessions, services and running tasks, and pause the queue",
    method: 'POST',
    path: '/admin/stop-all',
    permission: 'server:admin',
    audit: 'server.stopped_all',
    input: z.object({ confirm: text.max(100).describe(`The words "${STOP_ALL}".`) }),
    output: z.object({
      sessions: z.number(),
      services: z.number(),
      tasks: z.number(),
      unreachable: z.array(z.string()).describe('The nodes that are offline. What runs there goes on.'),
    }),
  }),
  'admin.resume': defineAction({
    summary: 'Let tasks start and land again after a stop of all',
    method: 'POST',
    path: '/admin/resume',
    permission: 'server:admin',
    audit: 'queue.resumed',
    input: nothing,
    output: overview,
  }),
  'admin.metrics': defineAction({
    summary: 'Get the metrics for Prometheus; also at /metrics',
    method: 'GET',
    path: '/metrics',
    permission: 'metrics:read',
    audit: READ_ONLY,
    input: nothing,
    output: { mediaType: 'text/plain' },
  }),
};
