// Has each action run on the node that it concerns. No feature needs to know that the caller came through another.
import { type Action, isRaw } from '@/lib/action';
import { type ActionName, actions } from '@/lib/contracts';
import { id as idForm } from '@/lib/contracts/common';
import { codeOf, DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { requirePermission } from '../../platform/access';
import type { Caller, RawAnswer, RunAction } from '../../platform/actions';
import { findNode } from '../../platform/cluster';
import { routeOf } from './routes';

/** All that handlers read. No credential travels: the node that was asked has checked it, and vouches for the actor. */
const HEADERS = [
  'host',
  'x-forwarded-proto',
  'content-type',
  'content-length',
  'last-event-id',
  'user-agent',
];

interface Passed extends Pick<Caller, 'actor' | 'address' | 'chain'> {
  name: ActionName;
  input: unknown;
  headers: Record<string, string | undefined>;
}

export function passingOn({ cluster }: Platform, run: RunAction): RunAction {
  const pass = cluster.shareStreams<Passed, unknown>('action', async ({ value, body }, signal) => {
    const { name, input, headers, ...who } = value;
    if (!Object.hasOwn(actions, name))
      throw new DroverError(
        'conflict',
        `${cluster.self.name} runs a Drover that cannot do this yet.`,
        'Upgrade it.',
      );
    const caller = {
      ...who,
      signal,
      body: body as Caller['body'],
      header: (header: string) => headers[header],
    };
    const answer: unknown = await run(name, () => input, caller);
    if (!isRaw(actions[name].output)) return { value: answer };
    const { body: bytes, ...rest } = answer as RawAnswer;
    return { value: rest, body: bytes };
  });

  async function named(node: string): Promise<string> {
    const isKnown = cluster.nodes.some(({ id, name }) => id === node || name === node);
    if (!isKnown) await cluster.refresh();
    return findNode(cluster.nodes, node).id;
  }

  /** The input has yet to be checked. What is wrong with it is for the runner to say. */
  async function destination(name: ActionName, input: Record<string, unknown>): Promise<string> {
    const route = routeOf(name);
    if ('node' in actions[name].input.shape && typeof input.node === 'string' && input.node.trim())
      return named(input.node);
    if (!('field' in route))
      return { asked: cluster.id, leader: cluster.leaderId, first: cluster.firstId }[route.to];
    const id = idForm.safeParse(input[route.field]).data;
    return id ? cluster.nodeOf(route.to, id) : cluster.id;
  }

  async function elsewhere(name: ActionName, readInput: () => unknown, caller: Caller): Promise<unknown> {
    const { permission }: Action = actions[name];
    // The runner refuses, and reads no stranger's body.
    if (permission === 'public') return run(name, readInput, caller);
    requirePermission(caller.actor, permission);
    const input = (await readInput()) as Record<string, unknown> | undefined;
    const nodeId = await destination(name, input ?? {});
    if (nodeId === cluster.id) return run(name, () => input, caller);

    const { actor, address, chain, body, signal } = caller;
    const headers = Object.fromEntries(HEADERS.map((header) => [header, caller.header(header)]));
    try {
      const answer = await pass(
        nodeId,
        { value: { name, input, actor, address, chain, headers }, body },
        signal,
      );
      return answer.body ? { ...(answer.value as object), body: answer.body } : answer.value;
    } catch (error) {
      const isGone = codeOf(error) === 'node_offline' || !cluster.nodes.some(({ id }) => id === nodeId);
      if (isGone && routeOf(name).orAsked) return run(name, () => input, caller);
      throw error;
    }
  }

  return ((name, readInput, caller) =>
    cluster.isAlone && !('node' in actions[name].input.shape)
      ? run(name, readInput, caller)
      : elsewhere(name, readInput, caller)) as RunAction;
}
