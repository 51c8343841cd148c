// Ends all that runs, for every user. The queue is paused first, so that nothing takes the place of what ends.
import { and, eq, inArray } from 'drizzle-orm';
import { services as serviceTable, sessions as sessionTable, workspaces } from '@/db/schema';
import type { OutputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import { confirmsStopAll, STOP_ALL } from '@/lib/stop-all';
import type { Platform } from '../../platform';
import type { Context } from '../../platform/actions';
import { explain } from '../../platform/errors';
import type { Services } from '../services';
import type { Sessions } from '../sessions';
import type { Tasks } from '../tasks';

/** The host reads the whole process table for each session that it ends. */
const AT_ONCE = 25;
/** A session may start another before its own end. */
const ROUNDS = 5;

export interface Runners {
  sessions: Sessions;
  services: Services;
  tasks: Tasks;
}

export async function stopAll(
  { db, cluster }: Platform,
  { sessions, services, tasks }: Runners,
  confirm: string,
  context: Context,
): Promise<OutputOf<'admin.stopAll'>> {
  if (!confirmsStopAll(confirm))
    throw new DroverError(
      'invalid_input',
      "This ends everyone's sessions and services, so it has to be confirmed.",
      `Give the words "${STOP_ALL}" as \`confirm\`.`,
    );
  const stoppedTasks = await tasks.pauseAll(context);
  const ended = { sessions: new Set<string>(), services: new Set<string>() };
  let failure: DroverError | undefined;

  for (let round = 0; ; round++) {
    const { onlineIds } = cluster;
    const inReach = db
      .select({ id: workspaces.id })
      .from(workspaces)
      .where(inArray(workspaces.nodeId, onlineIds));
    const running = await db
      .select({ id: sessionTable.id })
      .from(sessionTable)
      .where(and(eq(sessionTable.status, 'running'), inArray(sessionTable.nodeId, onlineIds)));
    const active = await db
      .select()
      .from(serviceTable)
      .where(and(eq(serviceTable.active, true), inArray(serviceTable.workspaceId, inReach)));
    if (running.length + active.length === 0) {
      const unreachable = cluster.nodes.flatMap(({ id, name }) => (onlineIds.includes(id) ? [] : name));
      return {
        sessions: ended.sessions.size,
        services: ended.services.size,
        tasks: stoppedTasks,
        unreachable,
      };
    }
    if (round === ROUNDS)
      throw new DroverError(
        'conflict',
        `Some sessions or services still run. ${failure?.message ?? 'New ones keep being started.'}`,
        'Try again, or run `drover stop --all` on the server.',
      );
    for (const { id } of running) ended.sessions.add(id);
    for (const { id } of active) ended.services.add(id);

    const places = new Set(active.map(({ workspaceId }) => workspaceId));
    const jobs = [
      ...running.map(
        ({ id }) =>
          () =>
            sessions.end(id),
      ),
      ...[...places].map((id) => () => services.stopAll(id)),
    ];
    // One that cannot be ended must not spare the rest.
    const work = async (): Promise<void> => {
      for (let job; (job = jobs.pop());) await job().catch((error: unknown) => (failure = explain(error)));
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
  }
}
