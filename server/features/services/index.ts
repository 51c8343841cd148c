// Services: a workspace's long-running commands, which the host supervises.
import { basename, join } from 'node:path';
import { and, eq } from 'drizzle-orm';
import { projects, services as table } from '@/db/schema';
import type { Service } from '@/lib/contracts/services';
import { DroverError } from '@/lib/errors';
import { isLooser } from '@/lib/sandbox';
import type { Platform } from '../../platform';
import { type Actor, notFound, requirePermission } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import type { Env } from '../../platform/login-env';
import { readLog } from '../../platform/session-log';
import { visibleProjects } from '../../platform/visibility';
import type { Variables } from '../variables';
import { about, type Place } from '../workspaces';
import { createEnvironment } from './environment';
import { exec } from './exec';
import { createLifecycle, type Parts } from './lifecycle';
import { listServices } from './listing';
import { createMirror } from './mirror';
import { toRecipe } from './plan';
import { readSettings } from './settings';
import { setupHandlers } from './setup';
import { feedIdOf, rowsOf, saveRow, spelt } from './store';

export interface Services {
  handlers: AreaHandlers<'services'>;
  /** The workspace's ports and variables. `lacks` says why any is missing. */
  environmentOf(place: Place, agent?: string): Promise<{ env: Env; lacks: DroverError[] }>;
  /** Rejects unless the actor may see this terminal. Tells whether they may type in it. */
  admit(actor: Actor, terminalId: string): Promise<boolean>;
  /** The names of the active ones. */
  activeIn(where: { projectId: string } | { workspaceId: string }): Promise<string[]>;
  stopAll(workspaceId: string): Promise<void>;
  /** Stops them, and gives up the workspace's ports. */
  release(workspaceId: string): Promise<void>;
  /** Deletes the logs and variables of a workspace that is being deleted. */
  forget(place: Place): Promise<void>;
  /** Resolves once the database has what the host has said so far. */
  settled(): Promise<unknown>;
}

export function createServices(
  platform: Platform,
  { variables, ...given }: Omit<Parts, 'environment' | 'mirror'> & { variables: Variables },
): Services {
  const { db, host, config, cluster } = platform;
  const { workspaces, ports } = given;
  const environment = createEnvironment(platform, ports, variables);
  const parts = { ...given, environment, mirror: createMirror(platform) };
  const { start, stop, halt } = createLifecycle(platform, parts);

  /** After `task`, the service as it then is. */
  async function one(
    { id, name }: { id: string; name: string },
    context: Context,
    task: Promise<void>,
  ): Promise<Service> {
    await task;
    const { items } = await listServices(platform, parts, id, context);
    const found = items.find((service) => service.name.toLowerCase() === name.toLowerCase());
    if (found) return found;
    // It has been stopped, and drover.toml no longer has it.
    const row = [...(await rowsOf(db, id)).values()].find(
      (other) => other.name.toLowerCase() === name.toLowerCase(),
    );
    if (!row?.definition) throw notFound('service', name);
    const override = row.override ?? { command: null, env: {} };
    const nothing = { port: null, previewUrl: null, guess: null, outdated: false };
    return { ...row, ...nothing, definition: row.definition, override, terminalId: row.id };
  }

  const all = (id: string, context: Context, task: Promise<void>): ReturnType<typeof listServices> =>
    task.then(() => listServices(platform, parts, id, context));

  async function override(
    { id, name: asked, ...wanted }: Service['override'] & { id: string; name: string },
    context: Context,
  ): Promise<void> {
    const around = await environment.of(await workspaces.findOnDisk(context.actor, id));
    const { place, settings } = around;
    const name = spelt(asked, [...settings.definitions.keys()], settings);
    // Only for its mistakes.
    toRecipe(name, { command: 'true', port: false }, wanted, around);
    await context.commit(async (tx, record) => {
      await saveRow(tx, place, name, { override: wanted });
      record(
        about(place, { service: name, command: wanted.command !== null, variables: Object.keys(wanted.env) }),
      );
    });
  }

  const handlers: Services['handlers'] = {
    ...setupHandlers(workspaces),
    'services.list': ({ id }, context) => listServices(platform, parts, id, context),
    'services.start': (input, context) => one(input, context, start(input.id, [input.name], context, false)),
    'services.restart': (input, context) => one(input, context, start(input.id, [input.name], context, true)),
    'services.stop': (input, context) => one(input, context, stop(input.id, [input.name], context)),
    'services.override': (input, context) => one(input, context, override(input, context)),
    'services.startAll': ({ id, names }, context) => all(id, context, start(id, names, context, false)),
    'services.restartAll': ({ id, names }, context) => all(id, context, start(id, names, context, true)),
    'services.stopAll': ({ id, names }, context) => all(id, context, stop(id, names, context)),

    async 'services.listActive'(_, { actor }) {
      const items = await db
        .select({ workspaceId: table.workspaceId, name: table.name, status: table.status, pid: table.pid })
        .from(table)
        .innerJoin(projects, eq(projects.id, table.projectId))
        .where(and(visibleProjects(actor), table.active))
        .orderBy(table.name);
      return { items, nextCursor: null };
    },

    async 'services.log'({ id, name: asked }, { actor }) {
      const settings = await readSettings(await workspaces.find(actor, id));
      const rows = await rowsOf(db, id);
      const name = spelt(asked, [...rows.keys(), ...settings.definitions.keys()], settings);
      const row = rows.get(name);
      if (!row?.run) throw new DroverError('not_found', `${name} has no log yet.`, 'Start it first.');
      return { body: readLog(join(config.paths.sessions, row.id)), fileName: `${name}.log` };
    },

    async 'services.exec'(input, context) {
      const place = await workspaces.findOnDisk(context.actor, input.id);
      const run = await exec(platform, await environment.of(place, { claim: true }), input, context.signal);
      // Not its arguments, which may be secret.
      await context.record(about(place, { program: basename(input.command[0] ?? '') }));
      return { body: run() };
    },
  };

  return {
    handlers,
    stopAll: cluster.shareFor('workspace', 'stop services', halt),
    settled: parts.mirror.settled,
    environmentOf: (place, agent) => environment.of(place, { agent, claim: true }),
    release: cluster.shareFor('workspace', 'release ports', (id) => halt(id).then(() => ports.release(id))),

    async admit(actor, terminalId) {
      requirePermission(actor, 'sessions:read');
      const [row] = await db.select().from(table).where(eq(table.id, terminalId));
      const workspaceId = row?.workspaceId ?? terminalId.slice(feedIdOf('').length);
      await workspaces.find(actor, workspaceId).catch(() => Promise.reject(notFound('service', terminalId)));
      if (isLooser(row?.sandbox ?? 'off', actor.sandbox)) return false;
      const writable = await workspaces
        .find({ ...actor, needs: 'write', sandbox: 'off' }, workspaceId)
        .catch(() => undefined);
      return writable !== undefined && actor.permissions.includes('sessions:write');
    },

    async activeIn(where) {
      const there =
        'projectId' in where
          ? eq(table.projectId, where.projectId)
          : eq(table.workspaceId, where.workspaceId);
      const rows = await db.select().from(table).where(and(there, table.active));
      return [...new Set(rows.map(({ name }) => name))];
    },

    async forget(place) {
      const ids = [...(await rowsOf(db, place.id)).values()].map(({ id }) => id);
      for (const sessionId of ids.length > 0 ? [...ids, feedIdOf(place.id)] : [])
        await host.request('remove', { sessionId });
      await variables.forget(place);
    },
  };
}
