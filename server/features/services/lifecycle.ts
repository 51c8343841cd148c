// Starting and stopping services. The rows are stored first, so none ever runs unrecorded.
import { inArray } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type ServiceRow, services } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { Context } from '../../platform/actions';
import { explain } from '../../platform/errors';
import type { Launch, ServicePlan } from '../../platform/host-client';
import { confined } from '../../platform/isolation/programs';
import { TERMINAL_ENV } from '../../platform/login-env';
import type { Ports } from '../ports';
import type { Tokens } from '../users';
import { about, type Place, type Workspaces } from '../workspaces';
import { type Environment, type Surroundings, siteFor } from './environment';
import type { Mirror } from './mirror';
import { inOrder } from './order';
import { folderFor, type Recipe, toRecipe } from './plan';
import { readSettings } from './settings';
import { AT_REST, feedIdOf, rowsOf, saveRow, spelt } from './store';

const TERMINAL_SIZE = { cols: 120, rows: 32 };

export interface Parts {
  workspaces: Workspaces;
  ports: Ports;
  tokens: Tokens;
  environment: Environment;
  mirror: Mirror;
}

export interface Lifecycle {
  start(id: string, names: string[] | undefined, context: Context, restart: boolean): Promise<void>;
  stop(id: string, names: string[] | undefined, context: Context): Promise<void>;
  /** Stops all, with no event of its own. */
  halt(workspaceId: string): Promise<void>;
}

/** Keyed, since a recipe holds secrets. */
export const fingerprintOf = ({ deriveKey }: Platform, { env, ...rest }: Recipe): string =>
  deriveKey(`service recipe ${JSON.stringify([rest, { ...env, DROVER_BRANCH: '' }])}`);

/** Also one that ended unasked: if it was lost with its host, it may have left processes behind. */
const isUnsettled = ({ status, message }: ServiceRow): boolean => status !== 'stopped' || message !== null;

function putToRest(db: Queryable, rows: ServiceRow[], also: Partial<ServiceRow> = {}): Promise<unknown> {
  const ids = rows.map(({ id }) => id);
  return db
    .update(services)
    .set({ ...AT_REST, ...also })
    .where(inArray(services.id, ids));
}

function requireStartable({ trusted, status, step }: Place): void {
  if (!trusted) {
    throw new DroverError(
      'forbidden',
      'Services are commands from the repository, and this project is not trusted.',
      'Read them, then trust the project in its menu.',
    );
  }
  if (status === 'preparing')
    throw new DroverError(
      'conflict',
      `This workspace is still being prepared (${step}).`,
      'Start them when it is ready.',
    );
}

function automatic({ settings: { definitions, broken, problems, guesses } }: Surroundings): string[] {
  const names = [...definitions].flatMap(([name, { auto = true }]) => (auto ? name : []));
  if (names.length > 0) return names;
  if (broken) throw broken;
  const cause = problems.map(({ message }) => ` ${message}`).join('');
  if (definitions.size === 0)
    throw new DroverError(
      'invalid_config',
      `Nothing to run was found in this workspace.${cause}`,
      'Name its services in drover.toml.',
    );
  throw new DroverError(
    'invalid_config',
    `${guesses.length > 0 ? 'What was detected is uncertain, so nothing starts unasked.' : 'Every service has auto = false.'}${cause}`,
    `Start one by its name: ${[...definitions.keys()].join(', ')}.`,
  );
}

export function createLifecycle(
  platform: Platform,
  { workspaces, ports, tokens, environment, mirror }: Parts,
): Lifecycle {
  const { db, host, config, loginEnv, url, sandboxes } = platform;

  async function stopRows(rows: ServiceRow[]): Promise<void> {
    if (rows.length === 0) return;
    await host.request('stopServices', { ids: rows.map(({ id }) => id) });
    for (const row of rows) if (row.active) await mirror.check(row);
  }

  async function planFor(
    row: ServiceRow,
    recipe: Recipe,
    around: Surroundings,
    all: Map<string, ServiceRow>,
    box: string[],
  ): Promise<ServicePlan> {
    const { command, cwd, env, port, ready, health, maxRestarts, stop } = recipe;
    const { id: sessionId, run, name, workspaceId } = row;
    const own = { DROVER_URL: url, DROVER_SESSION_ID: sessionId, DROVER_WORKSPACE_ID: workspaceId };
    const token = tokens.forSession(sessionId, run);
    return {
      ...{ name, port, ready, health, maxRestarts, stop, feedId: feedIdOf(workspaceId) },
      secrets: [...around.secrets, token],
      after: (row.definition?.dependsOn ?? []).flatMap((other) => all.get(other)?.id ?? []),
      otherPorts: [...around.ports.values()].map((one) => one.port),
      launch: confined<Launch>(
        {
          ...{
            sessionId,
            run,
            cwd,
            ...TERMINAL_SIZE,
            theme: 'dark',
            hints: {},
            logLimitBytes: config.logLimitBytes,
          },
          argv: ['/bin/sh', '-c', command],
          // Many dev servers would open a browser on this machine's own screen.
          env: {
            ...(await loginEnv.get()),
            ...TERMINAL_ENV,
            BROWSER: 'none',
            ...env,
            ...own,
            DROVER_TOKEN: token,
          },
        },
        box,
      ),
    };
  }

  async function start(
    id: string,
    given: string[] | undefined,
    context: Context,
    restart: boolean,
  ): Promise<void> {
    const place = await workspaces.findOnDisk(context.actor, id);
    requireStartable(place);
    const [around, rows] = await Promise.all([environment.of(place), rowsOf(db, id)]);
    const { definitions } = around.settings;
    const troubled = [...definitions.keys()].filter(
      (name) => rows.get(name)?.active || rows.get(name)?.status === 'failed',
    );
    const asked =
      given?.map((name) => spelt(name, [...definitions.keys()], around.settings)) ??
      (restart && troubled.length > 0 ? troubled : automatic(around));
    if (around.lacks[0]) throw around.lacks[0];

    // Everything is worked out before anything is stopped, so that a mistake leaves what runs alone.
    const recipes = new Map<string, Recipe>();
    for (const name of inOrder(definitions, asked)) {
      const [row, definition] = [rows.get(name), definitions.get(name)];
      const again = asked.includes(name) && (restart || row?.status === 'failed');
      if (!definition || (row?.active && !again)) continue;
      const recipe = toRecipe(name, definition, row?.override ?? null, around);
      recipes.set(name, recipe);
      await folderFor(name, place.path, recipe.cwd);
    }
    if (recipes.size === 0) return context.nothingChanged();
    const site = siteFor(place);
    const box = await sandboxes.box(site);
    if (box.length > 0 || place.ownerAccount) await host.requireConfinement();
    await stopRows([...rows.values()].filter(({ name, active }) => active && recipes.has(name)));

    const plans = await context.commit(async (tx, record) => {
      const made: ServicePlan[] = [];
      for (const [name, recipe] of recipes) {
        const row = await saveRow(tx, place, name, {
          ...{ ...AT_REST, status: 'starting', active: true },
          ...{ run: (rows.get(name)?.run ?? 0) + 1, revision: 0, sandbox: site.sandbox },
          ...{ definition: definitions.get(name), fingerprint: fingerprintOf(platform, recipe) },
        });
        const cwd = await folderFor(name, place.path, recipe.cwd);
        made.push(await planFor(row, { ...recipe, cwd }, around, rows.set(name, row), box));
      }
      record(about(place, { services: [...recipes.keys()] }));
      return made;
    });
    await ports.previews.sync(id);
    await host.request('startServices', { plans }).catch(async (error: unknown) => {
      const started = [...rows.values()].filter(({ name }) => recipes.has(name));
      await putToRest(db, started, { status: 'failed', message: explain(error).message });
      throw error;
    });
  }

  async function stop(id: string, given: string[] | undefined, context: Context): Promise<void> {
    const place = await workspaces.find(context.actor, id);
    // By the rows as well, so that a service can be stopped whatever has become of drover.toml.
    const [settings, rows] = await Promise.all([readSettings(place), rowsOf(db, id)]);
    const names = given?.map((name) =>
      spelt(name, [...rows.keys(), ...settings.definitions.keys()], settings),
    );
    const unsettled = [...rows.values()].filter(
      (row) => isUnsettled(row) && (names?.includes(row.name) ?? true),
    );
    if (unsettled.length === 0) return context.nothingChanged();
    await stopRows(unsettled);
    await context.commit(async (tx, record) => {
      await putToRest(tx, unsettled);
      record(about(place, { services: unsettled.map(({ name }) => name) }));
    });
  }

  return {
    start: (id, ...rest) => mirror.inTurn(id, () => start(id, ...rest)),
    stop: (id, ...rest) => mirror.inTurn(id, () => stop(id, ...rest)),
    halt: (id) =>
      mirror.inTurn(id, async () => {
        const rows = [...(await rowsOf(db, id)).values()].filter(isUnsettled);
        await stopRows(rows);
        if (rows.length > 0) await putToRest(db, rows);
      }),
  };
}
