// Gives a terminal one piece of work, once, and reads how it has ended.
import type { SessionRow, TaskWork } from '@/db/schema';
import { wasKilled } from '@/lib/endings';
import { ownContext } from '../../../platform/actions';
import { explain, isPassing } from '../../../platform/errors';
import { readStatus } from '../../../platform/repo/status';
import { wasEndedOnPurpose, wasPrompted } from '../../sessions';
import type { Checkout } from '../../workspaces';
import type { Run } from '../parts';
import { withoutLitter } from './litter';
import { failed, type Outcome, STOPPED, watch, WORKING } from './outcome';

/** An agent that says when it is idle also does so for a moment before it takes up its first prompt. */
const REPORTED_IDLE_MS = 3000;
/** Of the others only silence is known. */
const SILENT_IDLE_MS = 30_000;
const READY_SECONDS = 60;
const REPLY_LINES = 30;
const HINT = 'Look at its session, then follow up or retry.';

async function lastLines({ host }: Run, sessionId: string): Promise<string> {
  const { lines } = await host.request('screen', { sessionId }).catch(() => ({ lines: [] }));
  return lines.join('\n').trimEnd().split('\n').slice(-REPLY_LINES).join('\n');
}

async function ending(run: Run, { id, status, exitCode, notice, agent }: SessionRow): Promise<Outcome> {
  const [kind, who] = agent ? (['agent', 'The agent'] as const) : (['command', 'The command'] as const);
  if (status === 'lost')
    return failed(kind, `${who} was lost when the machine restarted or the host ended.`, 'Retry it.');
  if (exitCode === null) return notice ? failed(kind, `${who} did not start: ${notice}`) : STOPPED;
  if (await wasEndedOnPurpose(run.db, id)) return STOPPED;
  const said = await lastLines(run, id);
  if (exitCode === 0) return { state: 'finished', reply: said };
  const how = wasKilled({ exitCode })
    ? `was ended by signal ${exitCode - 128}`
    : `failed with exit code ${exitCode}`;
  const lastLine = said.split('\n').at(-1)?.trim();
  return failed(
    kind,
    `${who} ${how}${lastLine ? `: ${lastLine}` : '.'}`,
    agent ? HINT : 'Look at its session.',
  );
}

async function hasComeToRest(
  { agents, task }: Run,
  place: Checkout,
  session: SessionRow,
  work: TaskWork,
): Promise<boolean> {
  const idleSince = session.activityAt.getTime();
  if (!session.agent || session.activity !== 'idle' || idleSince <= (work.startedAtMs ?? 0)) return false;
  const { reportsActivity } = await agents.definition(session.agent);
  if (Date.now() - idleSince < (reportsActivity ? REPORTED_IDLE_MS : SILENT_IDLE_MS)) return false;
  if (reportsActivity || task.stage === 'planning') return true;
  // A silent one with nothing to show may still be thinking.
  const { head, entries } = await readStatus(place.repo);
  return (
    (await withoutLitter(place.repo, entries, task.litter)).length > 0 ||
    head !== (task.commit ?? place.baseCommit)
  );
}

export async function inTerminal(
  run: Run,
  place: Checkout,
  session: SessionRow,
  work: TaskWork,
): Promise<Outcome> {
  const { task, sessions, events, db } = run;
  const { id } = session;
  // The server was killed between storing the session and starting it.
  if (session.status === 'lost' && session.revision === 0) {
    await sessions.handlers['sessions.restart']({ id }, ownContext(events, 'sessions.restart', task.ownerId));
    return WORKING;
  }

  const messageId = `task-turn-${task.turn}`;
  if (!work.opens && !(await wasPrompted(db, id, messageId))) {
    const prompt = {
      id,
      messageId,
      text: work.text,
      mode: 'followUp',
      timeoutSeconds: READY_SECONDS,
    } as const;
    try {
      await sessions.handlers['sessions.prompt'](
        { ...prompt, answer: false, attachments: [], wait: false },
        ownContext(events, 'sessions.prompt', task.ownerId),
      );
      return WORKING;
    } catch (error) {
      if (isPassing(error)) throw error;
      return failed('agent', explain(error).message, HINT);
    }
  }

  if (session.status !== 'running') return ending(run, session);
  if (session.agent && session.notice?.startsWith('The prompt was'))
    return failed('agent', session.notice, HINT);
  if (
    session.agent &&
    session.activity === 'idle' &&
    session.activityMessage &&
    session.activityAt.getTime() > (work.startedAtMs ?? 0)
  )
    return failed('agent', `The agent failed: ${session.activityMessage}`, HINT);
  if (await hasComeToRest(run, place, session, work))
    return { state: 'finished', reply: await lastLines(run, id) };
  return watch(run, session, work);
}
