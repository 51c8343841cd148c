// What an MCP tool is, and what it may use.
import { z } from 'zod';
import { type ActionName, type Actions, actions, type InputOf } from '@/lib/contracts';
import type { Workspace } from '@/lib/contracts/workspaces';
import { LIMITS } from '@/lib/limits';
import type { Call } from '@/lib/references';

/** The way to the actions for one call of a tool, as its caller. */
export interface Backend {
  call: Call;
  /** For answers that are not JSON. */
  open<Name extends ActionName>(
    name: Name,
    input: InputOf<Name>,
  ): Promise<AsyncIterable<Uint8Array | string>>;
  /** The session that calls, if it is one. */
  sessionId: string | undefined;
  /** Where the caller works, if that is known. */
  workspaceId(): Promise<string | undefined>;
}

export interface Finder {
  own(): Promise<Workspace | undefined>;
  id(kind: 'session' | 'task' | 'message', reference: string): Promise<string>;
  workspace(reference: string | undefined): Promise<string>;
  project(reference: string | undefined): Promise<string>;
  /** For a list: undefined means every project. */
  projectIfAny(reference: string | undefined): Promise<string | undefined>;
}

export interface Tool<Input extends z.ZodObject = z.ZodObject> {
  title: string;
  description: string;
  /** `destroys` is for what ends or replaces something. */
  effect: 'reads' | 'adds' | 'destroys';
  input: Input;
  run(input: z.output<Input>, context: Backend & { find: Finder }): Promise<object>;
}

export function defineTool<Shape extends z.ZodRawShape>(
  tool: Omit<Tool<z.ZodObject<Shape>>, 'input'> & { fields: Shape },
): Tool {
  // Strict, since a misspelt field would otherwise be dropped without a word.
  return { ...tool, input: z.strictObject(tool.fields) };
}

type ShapeOf<Name extends ActionName> = Actions[Name]['input']['shape'];

/** Fields of an action's input, with their limits, defaults and descriptions. */
export function fieldsOf<Name extends ActionName, Key extends keyof ShapeOf<Name>>(
  name: Name,
  ...keys: Key[]
): Pick<ShapeOf<Name>, Key> {
  return pick(actions[name].input.shape as ShapeOf<Name>, ...keys);
}

export function pick<Whole, Key extends keyof Whole>(whole: Whole, ...keys: Key[]): Pick<Whole, Key> {
  return Object.fromEntries(keys.map((key) => [key, whole[key]])) as Pick<Whole, Key>;
}

const reference = z.string().min(1, 'must not be empty').max(LIMITS.pathChars);

/** The fields that name something. The actions themselves take only ids. */
export const named = {
  session: reference.describe('Its name or id.'),
  task: reference.describe('Its title or id.'),
  message: reference.describe('Its id.'),
  workspace: reference.optional().describe('Its branch or id. By default your own.'),
  project: reference.optional().describe('Its name or id. By default your own.'),
};

export const offset = z.int().min(0).default(0).describe('The `nextOffset` of an earlier answer.');

/** Most clients give a tool 60 seconds. */
const DEFAULT_WAIT_SECONDS = 50;

export function waiting(
  field: z.ZodDefault<z.ZodCoercedNumber<number>>,
): z.ZodDefault<z.ZodCoercedNumber<number>> {
  return field
    .unwrap()
    .max(LIMITS.toolWaitSeconds)
    .default(Math.min(field.def.defaultValue, DEFAULT_WAIT_SECONDS))
    .describe(field.description ?? 'Past 50, your client may give up first.');
}
