// Variables of projects, agents and workspaces.
import { and, eq } from 'drizzle-orm';
import { variables as table } from '@/db/schema';
import { variableName } from '@/lib/contracts/service-definition';
import type { ImportedVariable, Variable, VariableScope } from '@/lib/contracts/variables';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { validate } from '@/lib/validation';
import type { Platform } from '../../platform';
import { type Actor, requirePermission, userIdOf } from '../../platform/access';
import type { AreaHandlers, Audit } from '../../platform/actions';
import { readUpTo } from '../../platform/bodies';
import { decodeText } from '../../platform/files';
import { readFile } from '../../platform/isolation/disk';
import type { Agents } from '../agents';
import { locate, requireFile, rootOf } from '../files';
import type { Place, Workspaces } from '../workspaces';
import { type Entry, looksSecret, parseDotenv } from './dotenv';
import { createStore, type Scope, type Stored, within } from './store';

export { parseDotenv };

/** One value for all workspaces would make them collide. */
const PER_WORKSPACE = ['PORT', 'DB_NAME', 'COMPOSE_PROJECT_NAME'];

export interface Variables {
  handlers: AreaHandlers<'variables'>;
  /** All that apply to a program, each after those that it overrides. */
  of(place: Place, agent?: string): Promise<Stored[]>;
  /** For a workspace that has been deleted. */
  forget(place: Place): Promise<unknown>;
}

interface Found extends Scope {
  place?: Place;
}

const present = ({ name, value, secret, updatedAt }: Stored): Variable => ({
  ...{ name, secret, updatedAt: updatedAt.toISOString() },
  value: secret ? null : (value ?? null),
});

function about({ scope, scopeId, place }: Found, data: Record<string, unknown>): Audit {
  const workspaceId = scope === 'workspace' ? scopeId : undefined;
  return { projectId: place?.projectId, data: { scope, scopeId, workspaceId, ...data } };
}

function tooLarge(): DroverError {
  const message = `A .env file can have ${formatBytes(LIMITS.envFileBytes)} at most.`;
  return new DroverError('too_large', message, 'Check that it is the right file.');
}

function reasonToSkip({ name, value }: Entry, scope: VariableScope): string | undefined {
  const mistake = validate(variableName, name).error?.issues[0]?.message;
  if (mistake) return `Its name ${mistake}.`;
  if (value.includes('\0')) return 'Its value has a NUL character.';
  const isOwn = PER_WORKSPACE.includes(name) && (scope !== 'workspace' || name === 'PORT');
  return isOwn ? 'Drover sets it for each workspace.' : undefined;
}

export function createVariables(
  { db, config, cluster, deriveKey }: Platform,
  { workspaces, agents }: { workspaces: Workspaces; agents: Agents },
): Variables {
  const store = createStore(deriveKey);

  async function find(actor: Actor, scope: VariableScope, id: string): Promise<Found> {
    if (scope === 'agent') {
      // They apply in every project, so they are beyond a session's token.
      requirePermission(actor, 'account:read');
      return { ownerId: userIdOf(actor), scope, scopeId: id.toLowerCase() };
    }
    const place = await (scope === 'workspace' ? workspaces.find(actor, id) : workspaces.findMain(actor, id));
    return { ownerId: place.ownerId, scope, scopeId: id, place };
  }

  const findAgentOn = cluster.share('agent by id', async (id: string) =>
    (await agents.catalogue()).definitions.has(id.toLowerCase()) ? [id] : [],
  );

  /** Each node has an agents.toml of its own, and the variables apply on all. */
  async function requireAgent(id: string): Promise<void> {
    const found = await cluster.gather(cluster.onlineIds, (nodeId) => findAgentOn(nodeId, id));
    if (found.length === 0) await agents.definition(id);
  }

  async function findToWrite(actor: Actor, scope: VariableScope, id: string): Promise<Found> {
    if (scope === 'agent') await requireAgent(id);
    return find(actor, scope, id);
  }

  async function readAt({ place }: Found, path: string): Promise<Buffer> {
    if (!place) throw new DroverError('invalid_input', 'An agent has no folder.', 'Send the file itself.');
    const file = await locate(await rootOf(place.path, config.paths.dir), path, 'read');
    requireFile(file);
    if ((file.stats?.size ?? 0) > LIMITS.envFileBytes) throw tooLarge();
    return readFile(file.real);
  }

  const scopeOf = ({ ownerId, scope, scopeId }: Found): Scope => ({ ownerId, scope, scopeId });
  const byName = async (found: Found): Promise<Map<string, Stored>> =>
    new Map((await store.read(db, found)).map((one) => [one.name, one]));

  const handlers: Variables['handlers'] = {
    async 'variables.list'({ scope, id }, { actor }) {
      return { items: (await store.read(db, await find(actor, scope, id))).map(present), nextCursor: null };
    },

    async 'variables.set'({ scope, id, name, value, secret: given }, context) {
      const found = await findToWrite(context.actor, scope, id);
      const secret = given ?? (await byName(found)).get(name)?.secret ?? looksSecret({ name, value });
      await context.commit(async (tx, record) => {
        await store.write(tx, scopeOf(found), [{ name, value, secret }]);
        record(about(found, { variable: name, secret }));
      });
      return present({ ...found, name, value, secret, updatedAt: new Date() });
    },

    async 'variables.delete'({ scope, id, name }, context) {
      const found = await find(context.actor, scope, id);
      await context.commit(async (tx, record) => {
        const gone = await tx
          .delete(table)
          .where(and(within(found), eq(table.name, name)))
          .returning();
        if (gone.length === 0) return context.nothingChanged();
        record(about(found, { variable: name }));
      });
      return { ok: true };
    },

    async 'variables.import'({ scope, id, path, secrets, dryRun }, context) {
      const found = await findToWrite(context.actor, scope, id);
      const label = path ?? 'The file';
      const entries = parseDotenv(
        decodeText(
          await (path ? readAt(found, path) : readUpTo(context.body, LIMITS.envFileBytes, tooLarge)),
          label,
        ),
        label,
      );
      if (entries.length === 0)
        throw new DroverError('invalid_input', `${label} sets no variable.`, 'Each line is NAME=value.');

      const before = await byName(found);
      const items = entries.map((entry): ImportedVariable & Entry => {
        const old = before.get(entry.name);
        const secret = secrets === 'all' || old?.secret === true || looksSecret(entry);
        // As in a .env.example, which must not wipe what has been filled in.
        const blank =
          entry.value === '' && old?.value ? 'It is empty in the file, and has a value here.' : null;
        const reason = reasonToSkip(entry, scope) ?? blank;
        // A secret is never "unchanged", which would confirm a guess at it.
        const same = !secret && old?.value === entry.value;
        return {
          ...entry,
          secret,
          reason,
          outcome: reason ? 'skipped' : same ? 'unchanged' : old ? 'replaced' : 'added',
        };
      });
      const changed = items.filter(({ outcome }) => outcome === 'added' || outcome === 'replaced');
      if (dryRun || changed.length === 0) context.nothingChanged();
      else
        await context.commit(async (tx, record) => {
          await store.write(tx, scopeOf(found), changed);
          record(about(found, { variables: changed.map(({ name }) => name) }));
        });
      return { items, nextCursor: null };
    },
  };

  return {
    handlers,
    async of({ ownerId, projectId, id }, agent) {
      const scopes: Scope[] = [
        { ownerId, scope: 'project', scopeId: projectId },
        { ownerId, scope: 'agent', scopeId: agent ?? '' },
        { ownerId, scope: 'workspace', scopeId: id },
      ];
      const all = await store.read(db, ...scopes);
      return scopes.flatMap(({ scope }) => all.filter((one) => one.scope === scope));
    },
    forget: ({ ownerId, id }) => db.delete(table).where(within({ ownerId, scope: 'workspace', scopeId: id })),
  };
}
