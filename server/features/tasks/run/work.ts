// One piece of work by a task's agent, command or reviewer: its session is chosen, begun, and followed to its end.
import { randomUUID } from 'node:crypto';
import { and, eq, not, sql } from 'drizzle-orm';
import { type SessionRow, sessions as sessionTable, type TaskWork, turns } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import { ownContext } from '../../../platform/actions';
import { nameFrom } from '../../sessions';
import { chatSettingsOf, standingOfSchedule } from '../../standing';
import type { Checkout } from '../../workspaces';
import { requireChatAgent, sessionKindFor } from '../agents';
import type { Run } from '../parts';
import { briefing, PLAN_ONLY, resolve } from '../prompts';
import { introOf } from '../store';
import { type Change, conclude, type Decide, fail } from '../transitions';
import { mergeBase } from './conflicts';
import { noVerdict } from './gates';
import { inChat } from './in-chat';
import { inTerminal } from './in-terminal';
import { type Outcome, WORKING } from './outcome';
import { openWorkspace } from './workspace';

type Worker = Pick<SessionRow, 'agent' | 'model' | 'command' | 'name'>;

async function sessionOf({ db }: Run, id: string | null | undefined): Promise<SessionRow | undefined> {
  return id ? (await db.select().from(sessionTable).where(eq(sessionTable.id, id)))[0] : undefined;
}

function workerOf({ task, settings: { reviewer } }: Run): Worker {
  return task.stage === 'reviewing' && reviewer
    ? { ...reviewer, command: null, name: nameFrom(`Review: ${task.title}`) }
    : { ...task, name: task.title };
}

async function assign(run: Run, place: Checkout, work: TaskWork): Promise<Decide> {
  const { task, main, settings } = run;
  const { agent } = workerOf(run);
  const startedAtMs = Date.now();
  if (task.stage === 'reviewing') {
    await requireChatAgent(run, main, agent ?? '', 'A reviewer');
    return () => ({ work: { ...work, startedAtMs, kind: 'chat', opens: true, sessionId: randomUUID() } });
  }

  if (await standingOfSchedule(run.db, task.scheduleId))
    await requireChatAgent(run, main, agent ?? '', 'A standing agent');
  if (work.merge) await run.copies.bringBase(main, task.base);
  const conflicts = work.merge ? await mergeBase(run, place, work.merge) : [];
  let text = [work.text, conflicts.length > 0 && resolve(conflicts, task.base)].filter(Boolean).join('\n\n');
  if (work.merge && !text) return () => ({ stage: 'checking', work: null });
  if (task.stage === 'planning') text += `\n\n${PLAN_ONLY}`;

  const last = await sessionOf(run, task.sessionId);
  const goesOn =
    last && !last.archivedAt && last.agent === agent && (last.kind === 'chat' || last.status === 'running');
  const kind = goesOn ? last.kind : agent ? await sessionKindFor(run, main, agent) : 'terminal';
  const sessionId = goesOn ? last.id : randomUUID();
  // A new session knows nothing of the one before.
  if (!goesOn && !work.briefs)
    text = `${briefing(task, settings, await introOf(run.db, task))}\n\nThe work so far is in this folder. Now:\n\n${text}`;
  return () => ({
    sessionId,
    work: { text, kind, sessionId, startedAtMs, opens: !goesOn },
    conflicts: work.merge ? conflicts : task.conflicts,
  });
}

async function follow(run: Run, place: Checkout, id: string, work: TaskWork): Promise<Outcome> {
  const { task, sessions, events } = run;
  const { kind = 'terminal' } = work;
  const session = await sessionOf(run, id);
  if (!session) {
    const { agent, model, command, name } = workerOf(run);
    // Its reviewer is someone else.
    const standing =
      task.stage === 'reviewing' ? undefined : await standingOfSchedule(run.db, task.scheduleId);
    const asStanding = standing && chatSettingsOf(standing, task.sandbox);
    await sessions.create(
      {
        ...{ workspaceId: place.id, kind, name, tags: [], cols: 120, rows: 32, theme: 'dark' },
        ...{ metadata: {}, droverTools: false, sandbox: task.sandbox },
        ...{ agent: agent ?? undefined, model: model ?? undefined, command: command ?? undefined },
        prompt: agent && kind === 'terminal' ? work.text : undefined,
        skipPermissions: agent !== null && task.skipPermissions,
        ...asStanding,
      },
      ownContext(events, 'sessions.create', task.ownerId),
      {
        id,
        taskId: task.id,
        createdBy: task.createdBy,
        parentId: task.parentId,
        rootId: task.rootId,
        depth: task.depth,
        ...asStanding,
      },
    );
  }
  if (kind === 'chat') return inChat(run, id, work);
  return session ? inTerminal(run, place, session, work) : WORKING;
}

/** Of all its sessions and attempts. Null unless every turn's is known. */
async function costOf({ db, task }: Run): Promise<Change> {
  if (!task.agent) return {};
  const [sum] = await db
    .select({
      usd: sql<
        number | null
      >`case when bool_and(${turns.costUsd} is not null) then sum(${turns.costUsd}) end`,
    })
    .from(sessionTable)
    .leftJoin(turns, eq(turns.sessionId, sessionTable.id))
    .where(
      and(
        eq(sessionTable.taskId, task.id),
        not(sql`coalesce(${turns.status} = 'failed' and ${turns.inputTokens} is null, false)`),
      ),
    );
  return { costUsd: sum?.usd ?? null };
}

/** `then` says what its reply leads to. */
export async function work(
  run: Run,
  then: (reply: string) => Decide | Promise<Decide>,
): Promise<Decide | undefined> {
  const { task, sessions } = run;
  const current = task.work;
  if (!current) throw new Error(`The task ${task.id} has no work to do`);
  const { sessionId } = current;
  const place = await openWorkspace(run, !sessionId);
  if (!place) return undefined;
  if (!sessionId) return assign(run, place, current);

  const outcome = await follow(run, place, sessionId, current);
  if (outcome.state === 'asking') {
    const message = `Its agent asks: ${outcome.question}`;
    const problem = {
      kind: 'question',
      message,
      hint: 'Answer in its session, and the task goes on.',
    } as const;
    return task.problem?.message === message ? undefined : () => ({ status: 'review', problem });
  }
  if (task.status === 'review')
    return () => ({ status: 'running', problem: null, work: { ...current, resumedAtMs: Date.now() } });
  if (outcome.state === 'working') return undefined;

  if (outcome.state === 'failed' || task.stage === 'reviewing') await sessions.end(sessionId);
  const cost = await costOf(run);
  if (outcome.state === 'failed') {
    const { problem, final } = outcome;
    // That is no reason to build it all again.
    if (task.stage === 'reviewing')
      return (now) => ({ ...cost, ...conclude(now, [...now.gates, noVerdict(problem.message)]) });
    return (now) => ({ ...cost, ...fail(now, problem, final) });
  }
  const decide = await then(outcome.reply.slice(0, LIMITS.planBytes));
  return (now) => ({ ...cost, ...decide(now) });
}
