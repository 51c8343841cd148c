// The limits of the queue, and each project's gates.
import { inArray, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { queueSettings } from '@/db/schema';
import type { TaskSettings } from '@/lib/contracts/queue';
import { DroverError } from '@/lib/errors';
import { requirePermission, userIdOf } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { explain } from '../../platform/errors';
import { type Place, readProjectFile } from '../workspaces';
import { requireChatAgent } from './agents';
import { cleanPatterns } from './owned-paths';
import type { Parts } from './parts';
import { findProject } from './store';

type Values = (typeof queueSettings.$inferSelect)['values'];

export const SERVER = 'server';
const DEFAULT_CONCURRENCY = 4;
const DEFAULT_SETTINGS: TaskSettings = {
  concurrency: null,
  repairs: 2,
  stallSeconds: 20 * 60,
  workSeconds: 4 * 3600,
  checkSeconds: 30 * 60,
  planFirst: false,
  requiredFiles: [],
  reviewer: null,
};

export const UNTRUSTED = 'The check was not run, since the project is not trusted.';

export interface AllSettings {
  concurrency: number;
  isPaused(ownerId: string): boolean;
  of(projectId: string): TaskSettings;
}

export async function readSettings(db: Queryable, scopes?: string[]): Promise<AllSettings> {
  const rows = await db
    .select()
    .from(queueSettings)
    .where(scopes && inArray(queueSettings.scope, [SERVER, ...scopes]));
  const byScope = new Map(rows.map(({ scope, values }) => [scope, values]));
  return {
    concurrency: byScope.get(SERVER)?.concurrency ?? DEFAULT_CONCURRENCY,
    isPaused: (ownerId) => [SERVER, ownerId].some((scope) => byScope.get(scope)?.paused),
    of: (projectId) => ({ ...DEFAULT_SETTINGS, ...byScope.get(projectId) }),
  };
}

export async function queueConcurrency(db: Queryable): Promise<number> {
  return (await readSettings(db, [])).concurrency;
}

export function storeSettings(tx: Queryable, scope: string, values: Values): Promise<unknown> {
  return tx
    .insert(queueSettings)
    .values({ scope, values })
    .onConflictDoUpdate({
      target: queueSettings.scope,
      set: { values: sql`${queueSettings.values} || excluded.values` },
    });
}

async function checkOf(main: Place): Promise<{ check: string[]; checkProblem: string | null }> {
  try {
    const { check } = await readProjectFile(main);
    const problem = check.length > 0 && !main.trusted ? 'It does not run until you trust the project.' : null;
    return { check, checkProblem: problem };
  } catch (error) {
    return { check: [], checkProblem: explain(error).message };
  }
}

export function settingsHandlers(
  parts: Parts,
): Handlers<`queue.${'get' | 'update' | `${'get' | 'update'}Settings`}`> {
  const { db } = parts;
  const handlers: ReturnType<typeof settingsHandlers> = {
    async 'queue.get'(_, { actor }) {
      const { concurrency, isPaused } = await readSettings(db, [userIdOf(actor)]);
      return { concurrency, paused: isPaused(userIdOf(actor)) };
    },

    async 'queue.update'({ paused, concurrency }, context) {
      if (concurrency !== undefined) requirePermission(context.actor, 'server:admin');
      if (paused === false && (await readSettings(db, [])).isPaused(SERVER))
        throw new DroverError(
          'conflict',
          "An admin has stopped everything, and everyone's tasks are paused.",
          'An admin resumes them on the Admin page, or with `drover admin resume`.',
        );
      await context.commit(async (tx, record) => {
        if (paused !== undefined) await storeSettings(tx, userIdOf(context.actor), { paused });
        if (concurrency !== undefined) await storeSettings(tx, SERVER, { concurrency });
        record({ data: { paused, concurrency } });
      });
      return handlers['queue.get']({}, context);
    },

    async 'queue.getSettings'({ id }, { actor }) {
      const main = await findProject(parts, actor, id);
      return { ...(await readSettings(db, [id])).of(id), ...(await checkOf(main)) };
    },

    async 'queue.updateSettings'({ id, ...given }, context) {
      const main = await findProject(parts, context.actor, id);
      const settings = {
        ...given,
        ...(given.requiredFiles && { requiredFiles: cleanPatterns(given.requiredFiles) }),
      };
      if (Object.keys(settings).length === 0)
        throw new DroverError('invalid_input', 'No setting was given.', 'The page /api/docs lists them.');
      if (given.reviewer) await requireChatAgent(parts, main, given.reviewer.agent, 'A reviewer');
      await context.commit(async (tx, record) => {
        await storeSettings(tx, id, settings);
        record({ projectId: id, data: { name: main.projectName, settings } });
      });
      return handlers['queue.getSettings']({ id }, context);
    },
  };
  return handlers;
}
