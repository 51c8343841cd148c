// Runs an action for any edge: permission, validation, vetoes, the handler, and its audit event.
import type { Transaction } from '@/db/connection';
import { accessFor, type Action, isRaw, type RawOutput } from '@/lib/action';
import { type ActionName, type Actions, actions, type OutputOf, type ParsedInputOf } from '@/lib/contracts';
import { type Actor, refuseKey, requirePermission, SYSTEM } from './access';
import { parseInput } from './errors';
import type { EventLog, NewEvent } from './events';
import { apart, isConfining, keepingScope } from './isolation/scope';
import { explainRefusal } from './visibility';

/** What an edge knows about a request. */
export interface Caller {
  actor: Actor;
  address: string;
  header(name: string): string | undefined;
  /** Fires when the caller hangs up, or their login ends. */
  signal: AbortSignal;
  /** The bytes of an upload. */
  body?: AsyncIterable<Uint8Array>;
  /** For a call by an extension. `depth` counts the handlers that led to it. */
  chain?: { depth: number; skipsVetoes: boolean };
}

/** Rejects to stop an action. It gives no promise when nobody has to be asked. */
export type Veto = (name: ActionName, input: unknown, caller: Caller) => Promise<void> | undefined;

/** The type comes from the declaration; the actor and the owner are the caller unless given. */
export type Audit = Partial<Omit<NewEvent, 'type'>>;

export interface Context extends Caller {
  /** Runs a change, and stores the action's event in the same transaction. `also` stores other events. */
  commit<Result>(
    change: (
      tx: Transaction,
      record: (audit: Audit) => void,
      also: (event: NewEvent) => void,
    ) => Promise<Result> | Result,
  ): Promise<Result>;
  /** Stores the event of a change outside the database. */
  record(audit: Audit): Promise<void>;
  /** Says that there is no event because things were as asked already. */
  nothingChanged(): void;
}

export interface RawAnswer {
  body: AsyncIterable<Uint8Array | string>;
  /** Makes it a download. */
  fileName?: string;
  length?: number;
  /** When it is narrower than the declared one. */
  mediaType?: string;
}

type AnswerOf<Name extends ActionName> = Actions[Name]['output'] extends RawOutput
  ? RawAnswer
  : OutputOf<Name>;

export type Handlers<Names extends ActionName = ActionName> = {
  [Name in Names]: (input: ParsedInputOf<Name>, context: Context) => AnswerOf<Name> | Promise<AnswerOf<Name>>;
};

/** The handlers of the actions whose names start with `Area` and a dot. */
export type AreaHandlers<Area extends string> = Handlers<Extract<ActionName, `${Area}.${string}`>>;

/** `readInput` is called only once the caller is allowed in, so that a stranger's body is never read. */
export type RunAction = <Name extends ActionName>(
  name: Name,
  readInput: () => unknown,
  caller: Caller,
) => Promise<AnswerOf<Name>>;

function contextFor(events: EventLog, name: ActionName, caller: Caller, onAudit: () => unknown): Context {
  const { audit }: Action = actions[name];
  const address = caller.address || caller.actor.address;
  /** Also for an actor that the handler names, as a login does. */
  const located = (event: NewEvent): NewEvent =>
    event.actor.kind === 'user' ? { ...event, actor: { ...event.actor, address } } : event;
  const context: Context = {
    ...caller,
    commit: (change) =>
      events.commit((tx, record) =>
        change(
          tx,
          (details) => {
            if (typeof audit !== 'string') throw new Error(`${name} declares no event`);
            record(located({ type: audit, actor: caller.actor, ownerId: caller.actor.userId, ...details }));
            onAudit();
          },
          (event) => record(located(event)),
        ),
      ),
    record: (details) => context.commit((_, record) => record(details)),
    nothingChanged: () => void onAudit(),
  };
  return context;
}

/** For Drover to call a handler by itself, on what belongs to that user. */
export function ownContext(events: EventLog, name: ActionName, ownerId: string): Context {
  const actor = { ...SYSTEM, userId: ownerId };
  const caller = { actor, address: '', header: () => undefined, signal: new AbortController().signal };
  return contextFor(events, name, caller, () => undefined);
}

function inItsScope(answer: unknown, output: Action['output']): unknown {
  if (!isRaw(output) || !isConfining()) return answer;
  return { ...(answer as RawAnswer), body: keepingScope((answer as RawAnswer).body) };
}

export function createActionRunner(handlers: Handlers, events: EventLog, veto: Veto): RunAction {
  return async (name, readInput, caller) => {
    const { permission, noKeys, audit, input, output }: Action = actions[name];
    if (permission !== 'public') requirePermission(caller.actor, permission);
    if (noKeys) refuseKey(caller.actor);

    let audited = typeof audit !== 'string';
    const actor = { ...caller.actor, needs: accessFor(actions[name]) };
    const context = contextFor(events, name, { ...caller, actor }, () => (audited = true));
    const handler = handlers[name] as (input: unknown, context: Context) => unknown;
    const parsed = parseInput(input, await readInput());
    const asked = veto(name, parsed, caller);
    if (asked) await asked;
    const answer = await Promise.resolve()
      .then(() => apart(async () => inItsScope(await handler(parsed, context), output), actor))
      .catch(async (error: unknown) => Promise.reject(await explainRefusal(events.db, actor, parsed, error)));
    if (!audited) throw new Error(`${name} did not record its event`);
    // Parsing drops any field that the contract does not name.
    return (isRaw(output) ? answer : output.parse(answer)) as AnswerOf<typeof name>;
  };
}
