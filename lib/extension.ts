// What an extension is written against: `import type { Drover } from 'drover/extension'`.
// Extensions in the wild rely on all of it, so it only grows. docs/extensions.md explains it.
import type { ActionName as AnyAction, InputOf, OutputOf, ParsedInputOf } from './contracts';
import type { AgentDefinition } from './contracts/agent-definition';
import type { DroverEvent, EventActor } from './contracts/events';
import type { EventType } from './event-types';
import type { Permission } from './permissions';

export type { AgentDefinition, DroverEvent, EventActor, EventType, InputOf, OutputOf, Permission };

/** Logging in and managing extensions stay out of reach, so that no extension can lock an admin out. */
type Reserved = Exclude<
  Extract<AnyAction, `${'auth' | 'devices' | 'keys' | 'push' | 'extensions'}.${string}`>,
  'extensions.run' | 'extensions.actions'
>;

/** The actions that can be vetoed. */
export type ActionName = Exclude<AnyAction, Reserved>;

/** Those that answer with JSON. */
export type CallableName = {
  [Name in ActionName]: [OutputOf<Name>] extends [never] ? never : Name;
}[ActionName];

/** A Standard Schema of an object that can also describe itself as JSON Schema, as those of zod 4 do. */
export interface Schema<Output = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Checked<Output> | Promise<Checked<Output>>;
    readonly jsonSchema: {
      readonly input: (options: { target: 'draft-2020-12' }) => Record<string, unknown>;
    };
  };
}

type Checked<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | {
      readonly issues: readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[];
    };

export interface Timed {
  /** After this the handler has failed. The default is 5 for a veto, and otherwise 60. */
  timeoutSeconds?: number;
}

export interface HandlerContext {
  /** Fires when nobody waits for the handler any more. */
  signal: AbortSignal;
}

export interface NewAction<Input> extends Timed {
  summary: string;
  /** What the caller must have. */
  permission: Permission;
  input?: Schema<Input>;
  /** What it returns goes to the caller as JSON. Every `drover.call` in it has the caller's rights. */
  run(input: Input, context: HandlerContext & { actor: EventActor }): unknown;
}

/** In a type, `*` matches any text. */
export type EventPattern = EventType | (string & Record<never, never>);

export interface ListenOptions extends Timed {
  exclude?: EventPattern | readonly EventPattern[];
  projectId?: string;
}

export interface EventDetails {
  /** What the Activity page says. */
  text?: string;
  payload?: Record<string, unknown>;
  /** Lets that project's sessions see it. */
  projectId?: string;
}

/** An action that is about to run. Its input is checked, and each secret in it reads `[hidden]`. */
export type Attempt<Name extends ActionName = ActionName> = {
  [Each in Name]: { action: Each; input: ParsedInputOf<Each>; actor: EventActor };
}[Name];

/** A reason refuses the action, and nothing allows it. */
export type Verdict = string | undefined | void;

/** What `drover.call` rejects with. */
export interface ActionError extends Error {
  code: string;
  hint?: string | undefined;
}

/** The default export of an extension gets this. It must add all its actions, agents and handlers before it returns. */
export interface Drover {
  readonly name: string;
  /** A folder of its own, which outlasts updates. */
  readonly dataDir: string;

  addAction<Input = Record<string, never>>(name: string, action: NewAction<Input>): void;
  addAgent(id: string, definition: AgentDefinition): void;
  /** Events come in order, each after the handlers of the one before have ended. */
  on(
    types: EventPattern | readonly EventPattern[],
    handler: (event: DroverEvent, context: HandlerContext) => unknown,
    options?: ListenOptions,
  ): void;
  /** `*` is every action that changes something. The handler can call only actions that read. */
  veto<Name extends ActionName = ActionName>(
    actions: Name | readonly Name[] | '*',
    handler: (attempt: Attempt<Name>, context: HandlerContext) => Verdict | Promise<Verdict>,
    options?: Timed,
  ): void;

  call<Name extends CallableName>(action: Name, input: InputOf<Name>): Promise<OutputOf<Name>>;
  /** Stores an event of the type `ext.NAME.TYPE`. */
  emit(type: string, details?: EventDetails): Promise<void>;
  /** Throw it in an action to tell the caller no. Anything else that is thrown is reported as a failure. */
  error(message: string, hint?: string): ActionError;
}
