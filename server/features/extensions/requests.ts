// Serves an extension's `call` and `emit`: with whose rights, and within which bounds.
import { and, eq, gt } from 'drizzle-orm';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { z } from 'zod';
import { events as eventTable, type ExtensionRow } from '@/db/schema';
import { id, text } from '@/lib/contracts/common';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { ROLE_PERMISSIONS } from '@/lib/permissions';
import type { Actor } from '../../platform/access';
import type { Caller } from '../../platform/actions';
import { parseInput } from '../../platform/errors';
import { requireProject } from '../../platform/visibility';
import { latestEventId } from '../events';
import type { Asker } from './child';
import type { Parts } from './parts';
import type { Request } from './process/protocol';
import { isCallable, onlyReads, whyNot } from './reach';

type Identity = Pick<ExtensionRow, 'name' | 'ownerId'>;

const emission = z.object({
  type: z
    .string()
    .max(LIMITS.extensionNameChars)
    .regex(/^[\w-]+(\.[\w-]+)*$/, 'may have letters, digits, dots, - and _ only'),
  details: z
    .strictObject({
      text: text.max(LIMITS.extensionTextChars).optional(),
      payload: z
        .record(z.string(), z.unknown())
        .refine(
          (payload) => Buffer.byteLength(JSON.stringify(payload)) <= LIMITS.extensionEventBytes,
          `can have ${formatBytes(LIMITS.extensionEventBytes)} at most`,
        )
        .default({}),
      projectId: id.optional(),
    })
    .prefault({}),
});

export function actorOf({ name, ownerId }: Identity): Actor {
  const own = { userId: ownerId, projectId: null, loginId: null, permissions: ROLE_PERMISSIONS.admin };
  return { ...own, account: null, sandbox: 'off', kind: 'extension', id: name, name: `${name} (extension)` };
}

function callerFor(identity: Identity, { within, depth, caller, signal }: Asker): Caller {
  const unchecked = within === 'veto' || within === 'loading';
  const rest = { address: '', header: () => undefined, chain: { depth: depth + 1, skipsVetoes: unchecked } };
  if (within !== 'action') return { ...rest, actor: actorOf(identity), signal };
  if (!caller) {
    const hint = 'Await it in the action. For later work, emit an event and hear it.';
    throw new DroverError(
      'forbidden',
      "This call is from an action that has ended, with its caller's rights.",
      hint,
    );
  }
  // Still the caller in all but name, so that a session's limits hold here too.
  const actor = { ...caller.actor, name: `${caller.actor.name} via ${identity.name}` };
  return { ...rest, actor, signal: AbortSignal.any([caller.signal, signal]) };
}

async function emit({ db, events }: Parts, name: string, request: Request, actor: Actor): Promise<void> {
  const { type, details } = parseInput(emission, request);
  const { projectId = actor.projectId ?? undefined, ...said } = details;
  if (projectId) await requireProject(db, actor, projectId);
  const data = { extension: name, ...said };
  await events.commit((_, record) =>
    record({ type: `ext.${name}.${type}`, actor, ownerId: actor.userId, projectId, data }),
  );
}

/** A call that ran on another node is answered before its events are heard here. */
async function notingAll(
  { db, chains }: Parts,
  actorName: string,
  task: () => Promise<unknown>,
): Promise<unknown> {
  const theirs = and(gt(eventTable.id, await latestEventId(db)), eq(eventTable.actorName, actorName));
  const answer = await task();
  for (const event of await db.select().from(eventTable).where(theirs)) chains.note(event);
  return answer;
}

/** `report` is told of a loop, which a handler that catches its errors would hide. */
export function serveRequests(
  parts: Parts,
  identity: Identity,
  report: (problem: string) => void,
): (request: Request, asker: Asker) => Promise<unknown> {
  const changes = new RateLimiterMemory({ points: LIMITS.extensionChangesPerMinute, duration: 60 });

  function looping(message: string): never {
    report(message);
    throw new DroverError('limit_reached', message, 'Check that no handler reacts to what it causes itself.');
  }

  async function change(caller: Caller, depth: number, task: () => Promise<unknown>): Promise<unknown> {
    if (depth >= LIMITS.extensionChainDepth)
      looping(
        `Handlers have set each other off ${LIMITS.extensionChainDepth} times in a row, so this one was stopped.`,
      );
    await changes
      .consume('')
      .catch(() => looping(`It has made more than ${LIMITS.extensionChangesPerMinute} changes in a minute.`));
    const { name } = caller.actor;
    return parts.chains.during(name, depth + 1, () =>
      parts.cluster.isAlone ? task() : notingAll(parts, name, task),
    );
  }

  return async (request, asker) => {
    const caller = callerFor(identity, asker);
    if (request.kind === 'emit')
      return change(caller, asker.depth, () => emit(parts, identity.name, request, caller.actor));

    const { action, input = {} } = request;
    if (!isCallable(action))
      throw new DroverError('invalid_input', whyNot(action), 'The page /api/docs lists them.');
    const run = (): Promise<unknown> => parts.run(action, () => input, caller);
    if (onlyReads(action)) return run();
    if (!caller.chain?.skipsVetoes) return change(caller, asker.depth, run);
    const when = asker.within === 'veto' ? 'in a veto' : 'while it loads';
    const hint = 'Make the change in an action, or in the handler of an event.';
    throw new DroverError(
      'forbidden',
      `An extension can only read ${when}, and ${action} changes something.`,
      hint,
    );
  };
}
