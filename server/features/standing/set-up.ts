// Setting a standing agent up, at once or step by step, and changing its settings later.
import { and, eq } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import { sessions, standingAgents, standingCopies, type StandingRow } from '@/db/schema';
import type { ParsedInputOf } from '@/lib/contracts';
import type { StandingAgent } from '@/lib/contracts/standing';
import { DroverError } from '@/lib/errors';
import { SANDBOXES, strictest } from '@/lib/sandbox';
import type { Actor } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import { storable } from '../../platform/events';
import { requireProject } from '../../platform/visibility';
import { firstFiles } from './first-files';
import { folderNameOf, insertRow, makeProjectFor, newRow, requireRoom, requireRunnable } from './founding';
import type { Parts } from './parts';
import { about, chatSettingsOf, findStanding, present, requireFreeName } from './store';

type Given = Omit<ParsedInputOf<'standing.update'>, 'id'>;

const DEFAULTS = { role: '', initiative: 'asks', agent: 'pi', model: null, sandbox: 'off' } as const;
const NO_ANSWERS = { manner: '', limits: '', user: '', step: 0 };
const SETTINGS = ['name', 'role', 'initiative', 'agent', 'model', 'sandbox'] as const;
const ONLY_IN_A_DRAFT = ['manner', 'limits', 'user', 'step', 'projectId'] as const;

function withGiven(old: StandingRow, given: Given, actor: Actor): StandingRow {
  const { name = old.name, role = old.role, initiative = old.initiative, agent = old.agent } = given;
  const { model = old.model, sandbox = old.sandbox, projectId = old.projectId } = given;
  const row = {
    ...{ ...old, initiative, model, projectId, name: storable(name), role: storable(role) },
    ...{ agent: agent.toLowerCase(), sandbox: strictest(sandbox, actor.sandbox) },
  };
  if (!old.draft) return row;
  const { manner = old.draft.manner, limits = old.draft.limits, user = old.draft.user } = given;
  const answers = { manner: storable(manner), limits: storable(limits), user: storable(user) };
  return { ...row, draft: { ...answers, step: given.step ?? old.draft.step } };
}

export function setUpHandlers(parts: Parts): Handlers<`standing.${'create' | 'update' | 'finish'}`> {
  const { db, cluster, refreshFolder, inTurn } = parts;
  // A draft is finished on any node, and will run on that of its project.
  const requireRunnableOn = cluster.share(
    'standing runnable',
    (row: Pick<StandingRow, 'agent' | 'sandbox'>) => requireRunnable(parts, row),
  );
  const answer = async (actor: Actor, id: string): Promise<StandingAgent> =>
    present(db, actor, await findStanding(db, actor, id));

  async function store(tx: Transaction, row: StandingRow): Promise<void> {
    const { name, role, initiative, agent, model, sandbox, chatsSince } = row;
    const { projectId, onItsOwn, status, draft, folder } = row;
    await tx
      .update(standingAgents)
      .set({
        name,
        role,
        initiative,
        agent,
        model,
        sandbox,
        chatsSince,
        projectId,
        onItsOwn,
        status,
        draft,
        folder,
      })
      .where(eq(standingAgents.id, row.id));
  }

  /** The folder is made from the copy, so a kill before it is there loses nothing. */
  async function finish(draft: StandingRow, context: Context, save: typeof store): Promise<void> {
    await requireFreeName(db, draft);
    if (draft.projectId) await requireProject(parts.db, context.actor, draft.projectId);
    const { agent, sandbox } = draft;
    await requireRunnableOn(await cluster.nodeOf('project', draft.projectId ?? ''), { agent, sandbox });
    const row: StandingRow = {
      ...{ ...draft, status: 'ready', draft: null, folder: folderNameOf(draft.id, draft.name) },
      onItsOwn: !draft.projectId,
      projectId: draft.projectId ?? (await makeProjectFor(parts, context, draft.name)),
    };
    await context.commit(async (tx, record) => {
      await save(tx, row);
      await tx.insert(standingCopies).values({ standingId: row.id, texts: firstFiles(draft) });
      record(about(row, { initiative: row.initiative }));
    });
    await refreshFolder(row.id);
  }

  async function update(old: StandingRow, given: Given, context: Context): Promise<void> {
    const { actor } = context;
    const late = old.draft ? undefined : ONLY_IN_A_DRAFT.find((field) => given[field] !== undefined);
    if (late)
      throw new DroverError(
        'invalid_input',
        `${old.name} is set up, so \`${late}\` can no longer be given.`,
        late === 'projectId' ? 'Restore a copy from its remote into that project.' : 'Edit its files.',
      );
    if (given.projectId) await requireProject(parts.db, actor, given.projectId);
    const row = withGiven(old, given, actor);
    if (row.draft) return context.commit(async (tx) => (context.nothingChanged(), store(tx, row)));

    const changed = SETTINGS.filter((field) => row[field] !== old[field]);
    if (changed.length === 0) return context.nothingChanged();
    if (changed.includes('name')) await requireFreeName(db, row);
    if (changed.some((field) => ['agent', 'model', 'sandbox'].includes(field))) {
      await requireRunnable(parts, row);
      row.chatsSince = new Date();
    }
    await context.commit(async (tx, record) => {
      await store(tx, row);
      for (const sandbox of SANDBOXES)
        await tx
          .update(sessions)
          .set(chatSettingsOf(row, sandbox))
          .where(and(eq(sessions.standingId, row.id), eq(sessions.sandbox, sandbox)));
      record(about(row, { fields: changed, initiative: row.initiative }));
    });
    if (changed.includes('initiative') || changed.includes('sandbox'))
      await parts.reapplyPolicy(row.projectId ?? '');
    await refreshFolder(row.id);
  }

  return {
    'standing.create': ({ draft: isDraft, ...given }, context) =>
      inTurn(context.actor, async () => {
        const { actor } = context;
        await requireRoom(parts, actor);
        if (given.projectId) await requireProject(parts.db, actor, given.projectId);
        const blank = { ...newRow(actor, { ...DEFAULTS, name: given.name }), draft: NO_ANSWERS };
        const row = withGiven(blank, given, actor);
        if (!isDraft) await finish(row, context, insertRow);
        else
          await context.commit(async (tx, record) => {
            await requireFreeName(tx, row);
            await insertRow(tx, row);
            record(about(row, { draft: true }));
          });
        return answer(actor, row.id);
      }),

    'standing.update': ({ id, ...given }, context) =>
      inTurn(context.actor, async () => {
        await update(await findStanding(db, context.actor, id), given, context);
        return answer(context.actor, id);
      }),

    'standing.finish': ({ id }, context) =>
      inTurn(context.actor, async () => {
        const row = await findStanding(db, context.actor, id);
        // A second click finds it done.
        if (row.draft) await finish(row, context, store);
        else context.nothingChanged();
        return answer(context.actor, id);
      }),
  };
}
