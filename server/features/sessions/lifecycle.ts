// Starting, ending and putting away sessions. The row is stored first, so no program ever runs unrecorded.
import { randomUUID } from 'node:crypto';
import { and, eq } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { type SessionRow, sessions } from '@/db/schema';
import type { ParsedInputOf } from '@/lib/contracts';
import type { Session } from '@/lib/contracts/sessions';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { strictest } from '@/lib/sandbox';
import type { Platform } from '../../platform';
import { userIdOf } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import { storable } from '../../platform/events';
import { rm } from '../../platform/isolation/disk';
import { leastSandbox } from '../../platform/isolation/scope';
import { requireQuotaFor } from '../quotas';
import type { Workspaces } from '../workspaces';
import type { ChatRunner } from './chat-runner';
import { programDirOf } from './files';
import type { PlanLaunch } from './launch';
import { type Lineage, originOf, requireMaySkip, requireRoomInLine } from './lineage';
import type { Mirror } from './mirror';
import { mustWait, type Starter } from './starter';
import { about, findSession, NEW_RUN } from './store';

type Verb = 'create' | 'update' | 'kill' | 'restart' | 'resume' | 'archive' | 'restore' | 'delete';

export interface LifecycleParts {
  mirror: Mirror;
  plan: PlanLaunch;
  starter: Starter;
  chats: ChatRunner;
  workspaces: Workspaces;
  present(row: SessionRow): Promise<Session>;
}

export type CreateSession = (
  input: ParsedInputOf<'sessions.create'>,
  context: Context,
  preset: Pick<SessionRow, 'id' | 'taskId'> &
    Partial<Lineage & Pick<SessionRow, 'createdBy' | 'standingId' | 'approvalPolicy'>>,
) => Promise<Session>;

/** Null takes a key away. */
function changeMetadata(
  old: Record<string, string>,
  changes: Record<string, string | null>,
): Record<string, string> {
  const entries = Object.entries({ ...old, ...changes }).flatMap(([key, value]): [string, string][] =>
    value === null ? [] : [[storable(key), storable(value)]],
  );
  if (entries.length <= LIMITS.metadataKeys) return Object.fromEntries(entries);
  throw new DroverError(
    'limit_reached',
    `A session's metadata can have ${LIMITS.metadataKeys} keys.`,
    "Take some away, or use the project's store.",
  );
}

export function createLifecycle(
  platform: Platform,
  parts: LifecycleParts,
): { create: CreateSession; handlers: Handlers<`sessions.${Verb}`> } {
  const { db, host, config } = platform;
  const { mirror, plan, starter, chats, workspaces, present } = parts;

  /** Runs `task` in the session's turn, and answers with the session as it is afterwards. */
  function change(
    id: string,
    { actor }: Context,
    task: (row: SessionRow) => Promise<unknown>,
  ): Promise<Session> {
    return mirror.inTurn(id, async () => {
      await task(await findSession(db, actor, id));
      return present(await findSession(db, actor, id));
    });
  }

  function update(
    context: Context,
    id: string,
    values: Partial<SessionRow>,
    data?: Record<string, unknown>,
  ): Promise<void> {
    return context.commit(async (tx, record) =>
      record(
        about(onlyRow(await tx.update(sessions).set(values).where(eq(sessions.id, id)).returning()), data),
      ),
    );
  }

  /** The host limits the chats that are awake. */
  async function requireRoom({ kind }: Pick<SessionRow, 'kind'>): Promise<void> {
    const running = and(eq(sessions.status, 'running'), eq(sessions.kind, 'terminal'));
    if (kind === 'chat' || (await db.$count(sessions, running)) < LIMITS.runningSessions) return;
    const message = `${LIMITS.runningSessions} sessions are running, which is the limit.`;
    throw new DroverError('limit_reached', message, 'End or archive some first.');
  }

  async function relaunch(row: SessionRow, context: Context, resume: boolean): Promise<void> {
    const place = await workspaces.findOnDisk(context.actor, row.workspaceId);
    const waits = mustWait(place, row.agent !== null);
    const run = row.run + 1;
    const sandbox = strictest(row.sandbox, leastSandbox());
    const { launch, conversationId } = await plan({ ...row, run, sandbox }, place, resume, waits);
    // Before it is ended, so that a refusal leaves it running.
    await requireQuotaFor(db, row, ['sessions']);
    // Also after a lost host: a program that outlived it must not work beside its successor.
    await starter.end(row.id);
    await requireRoom(row);
    const pending = !waits ? null : resume ? 'resume' : 'start';
    await context.commit(async (tx, record) => {
      await requireQuotaFor(tx, row, ['sessions']);
      const values = { ...NEW_RUN, run, sandbox, conversationId, pending, activityAt: new Date() } as const;
      record(
        about(onlyRow(await tx.update(sessions).set(values).where(eq(sessions.id, row.id)).returning())),
      );
    });
    await starter.start(row.id, place, waits ? undefined : launch);
  }

  const create: CreateSession = async (input, context, preset) => {
    const workspace = await workspaces.findOnDisk(context.actor, input.workspaceId);
    const isChat = input.kind === 'chat';
    if (input.thinking && !isChat)
      throw new DroverError(
        'invalid_input',
        'Only a chat has a thinking level.',
        'Leave it out, or start a chat.',
      );
    const agent = input.agent?.toLowerCase() ?? (isChat && !input.command ? 'pi' : null);
    const waits = mustWait(workspace, agent !== null);
    const origin = await originOf(db, context.actor);
    requireMaySkip(origin, input.skipPermissions);
    const recipe = {
      ...input,
      ...origin.lineage,
      ...preset,
      metadata: changeMetadata({}, input.metadata),
      run: 1,
      sandbox: strictest(input.sandbox, leastSandbox()),
      agent,
      command: input.command ?? null,
      prompt: input.prompt?.trim() ? input.prompt : null,
      model: input.model ?? null,
      conversationId: null,
    };
    const { launch, conversationId, defaultName } = await plan(recipe, workspace, false, waits);
    await requireRoom(recipe);
    return mirror.inTurn(recipe.id, async () => {
      await context.commit(async (tx, record) => {
        await requireRoomInLine(tx, origin);
        const values = {
          ...recipe,
          ...NEW_RUN,
          conversationId,
          pending: waits ? ('start' as const) : null,
          name: input.name ?? defaultName,
          tags: [...new Set(input.tags)],
          ownerId: workspace.ownerId,
          createdBy: preset.createdBy ?? userIdOf(context.actor),
          projectId: workspace.projectId,
          nodeId: workspace.nodeId,
          activityAt: new Date(),
        };
        await requireQuotaFor(tx, values);
        const row = onlyRow(await tx.insert(sessions).values(values).returning());
        if (isChat) await chats.create(tx, row, input.thinking);
        record(
          about(row, {
            agent,
            sandbox: row.sandbox,
            skipPermissions: row.skipPermissions,
            parentId: row.parentId,
          }),
        );
      });
      await starter.start(recipe.id, workspace, waits ? undefined : launch);
      return present(await findSession(db, context.actor, recipe.id));
    });
  };

  const handlers: Handlers<`sessions.${Verb}`> = {
    'sessions.create': (input, context) => create(input, context, { id: randomUUID(), taskId: null }),

    'sessions.update': ({ id, name, tags, metadata }, context) =>
      change(id, context, (row) => {
        const values = { name: name ?? row.name, tags: [...new Set(tags ?? row.tags)] };
        return update(
          context,
          id,
          { ...values, metadata: changeMetadata(row.metadata, metadata) },
          { ...values, metadata: Object.keys(metadata) },
        );
      }),

    'sessions.kill': ({ id }, context) =>
      change(id, context, async (row) => {
        if (row.status === 'running') await context.record(about(row));
        else context.nothingChanged();
        await starter.end(id);
      }),

    'sessions.restart': ({ id }, context) => change(id, context, (row) => relaunch(row, context, false)),

    'sessions.resume': ({ id }, context) =>
      change(id, context, async (row) => {
        // A second click, or a second tab, finds it running.
        if (row.status === 'running') context.nothingChanged();
        else await relaunch(row, context, true);
      }),

    'sessions.archive': ({ id }, context) =>
      change(id, context, async (row) => {
        if (row.archivedAt) return context.nothingChanged();
        if (row.status === 'running') await starter.end(id);
        await update(context, id, { archivedAt: new Date() });
      }),

    'sessions.restore': ({ id }, context) =>
      change(id, context, async (row) => {
        if (!row.archivedAt) return context.nothingChanged();
        if ((await workspaces.find(context.actor, row.workspaceId)).archivedAt)
          throw new DroverError('conflict', "This session's workspace is archived.", 'Restore that first.');
        await update(context, id, { archivedAt: null });
      }),

    'sessions.delete': ({ id }, context) =>
      mirror.inTurn(id, async () => {
        const row = await findSession(db, context.actor, id);
        if (!row.archivedAt)
          throw new DroverError('conflict', 'Only an archived session can be deleted.', 'Archive it first.');
        // Files first, so that this can free a full disk.
        await host.request('remove', { sessionId: id });
        await workspaces.asOwnerOf(row.workspaceId, () =>
          rm(programDirOf(config, id), { recursive: true, force: true }),
        );
        await context.commit(async (tx, record) => {
          await tx.delete(sessions).where(eq(sessions.id, id));
          record(about(row));
        });
        return { ok: true };
      }),
  };
  return { create, handlers };
}
