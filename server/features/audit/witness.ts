// Decides what a request leaves in the audit besides its event. Of its input, only what names its target is taken.
import { type Action, isRaw, READ_ONLY } from '@/lib/action';
import { type ActionName, actions } from '@/lib/contracts';
import { id as idForm } from '@/lib/contracts/common';
import { DroverError, type ErrorCode } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Actor } from '../../platform/access';
import type { Caller, RawAnswer, RunAction } from '../../platform/actions';
import { storable } from '../../platform/events';
import { withoutCredentials } from '../../platform/git';
import type { Notes } from './notes';
import type { Note } from './tally';

const REFUSALS: ErrorCode[] = ['unauthenticated', 'forbidden', 'vetoed', 'quota_exceeded', 'rate_limited'];

type Target = Pick<Note, 'sessionId' | 'placeId' | 'typedName'>;

export interface Witness {
  /** Gives a runner that notes refusals, downloads, and the changes that have no event. */
  around(run: RunAction): RunAction;
  /** For what is refused outside an action. Any other error is passed over. */
  refused(name: string, actor: Actor, error: unknown, target?: Target): void;
  attached(name: string, actor: Actor, sessionId: string): void;
}

const clipped = (value: unknown): string | undefined =>
  typeof value === 'string'
    ? storable(withoutCredentials(value.slice(0, 10_000)).slice(0, LIMITS.auditTextChars))
    : undefined;

/** The input has not always been checked. */
function targetOf({ path, permission }: Action, input: Record<string, unknown>): Target {
  if (permission === 'public') return { typedName: clipped(input.username)?.trim() };
  const idOf = (value: unknown): string | undefined => idForm.safeParse(value).data;
  const isSession = /^\/(sessions|chats)\/:id/.test(path);
  return {
    sessionId: idOf(isSession ? input.id : input.sessionId),
    placeId: idOf(input.workspaceId ?? input.projectId ?? (isSession ? undefined : input.id)),
  };
}

export function createWitness(notes: Notes): Witness {
  function note(kind: Note['kind'], name: string, actor: Actor, rest: Target & Pick<Note, 'data'>): void {
    notes.add({ kind, name, actor, address: actor.address || undefined, ...rest });
  }

  const refused: Witness['refused'] = (name, actor, error, target) => {
    if (!(error instanceof DroverError) || !REFUSALS.includes(error.code)) return;
    const isPublic = (actions as Partial<Record<string, Action>>)[name]?.permission === 'public';
    // With no credential at all, it is only a page that has yet to log in.
    if (error.code === 'unauthenticated' && !isPublic && !actor.id && actor.rejected === undefined) return;
    note('refusal', name, actor, { ...target, data: { code: error.code, reason: clipped(error.message) } });
  };

  function done(name: ActionName, actor: Actor, input: Record<string, unknown>, answer: unknown): void {
    const action: Action = actions[name];
    const { audit, method, output } = action;
    // It is scraped all day long.
    if (name === 'admin.metrics') return;
    if (name === 'chats.stream') return note('attach', name, actor, { ...targetOf(action, input), data: {} });
    const fileName = isRaw(output) ? (answer as RawAnswer).fileName : undefined;
    if (fileName || (isRaw(output) && method === 'GET' && !/event-stream/.test(output.mediaType))) {
      const data = { file: clipped(input.path ?? fileName ?? input.name) };
      note('download', name, actor, { ...targetOf(action, input), data });
    } else if (method !== 'GET' && typeof audit !== 'string' && audit !== READ_ONLY)
      note('change', name, actor, { ...targetOf(action, input), data: {} });
  }

  return {
    refused,
    attached: (name, actor, sessionId) => note('attach', name, actor, { sessionId, data: {} }),
    around: (run) => async (name, readInput, caller: Caller) => {
      const actor = { ...caller.actor, address: caller.address || caller.actor.address };
      let input: Record<string, unknown> = {};
      async function read(): Promise<unknown> {
        const given: unknown = await readInput();
        if (typeof given === 'object') input = { ...given };
        return given;
      }
      try {
        const answer = await run(name, read, { ...caller, actor });
        done(name, actor, input, answer);
        return answer;
      } catch (error) {
        refused(name, actor, error, targetOf(actions[name], input));
        throw error;
      }
    },
  };
}
