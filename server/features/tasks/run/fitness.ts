// A copy hands back a task that it could only fail. Each failure frees a slot, so it would soon fail the whole queue.
import { and, eq, isNotNull } from 'drizzle-orm';
import { providers, variables } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { LACKS_KEY } from '../../../platform/cluster';
import { explain, isPassing } from '../../../platform/errors';
import { isCheckout } from '../../../platform/safe-paths';
import { sessionKindFor } from '../agents';
import type { Run } from '../parts';
import { groupOf } from '../placing';
import type { Decide } from '../transitions';

async function needsKey({ db, task }: Run): Promise<boolean> {
  const secrets = await db.$count(variables, and(eq(variables.ownerId, task.ownerId), variables.secret));
  return (
    secrets > 0 || (task.agent !== null && (await db.$count(providers, isNotNull(providers.sealedKey))) > 0)
  );
}

async function requireFit(run: Run): Promise<void> {
  const { main, task, cluster } = run;
  if (!(await isCheckout(main.path)))
    throw new DroverError('folder_missing', `Its copy, ${main.path}, is gone.`, 'Add the copy again.');
  if (!cluster.hasKey(cluster.self) && (await needsKey(run)))
    throw new DroverError('invalid_config', `It ${LACKS_KEY.message}`, LACKS_KEY.hint);
  await run.sandboxes.require(task.sandbox);
  if (task.agent) await sessionKindFor(run, main, task.agent);
}

/** Undefined if this node can run it. */
export async function handBack(run: Run): Promise<Decide | undefined> {
  const { main, task, cluster, declined } = run;
  const error = main.inCopy ? await requireFit(run).catch(explain) : undefined;
  if (!error) return undefined;
  if (isPassing(error)) throw error;
  declined.add(groupOf({ ...task, nodeId: null }));
  const problem = {
    kind: 'workspace',
    message: `${cluster.self.name} cannot run it. ${error.message}`,
    hint: error.hint,
  } as const;
  return () => ({ status: 'queued', nodeId: null, workspaceId: null, branch: null, problem });
}
