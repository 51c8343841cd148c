// The fields of an added action's JSON Schema, for a form on the page and for flags on the command line.
import { DroverError } from './errors';

export interface InputField {
  name: string;
  /** What is none of the others is typed as JSON. */
  kind: 'text' | 'number' | 'boolean' | 'json';
  choices: string[] | undefined;
  required: boolean;
  /** Its description, and its default. */
  help: string;
}

interface Property {
  type?: unknown;
  enum?: unknown;
  anyOf?: unknown;
  description?: unknown;
  default?: unknown;
}

const KINDS = new Map<unknown, InputField['kind']>([
  ['string', 'text'],
  ['number', 'number'],
  ['integer', 'number'],
  ['boolean', 'boolean'],
]);

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export function inputFields(schema: Record<string, unknown>): InputField[] {
  return Object.entries((schema.properties ?? {}) as Record<string, Property | null>).map(
    ([name, property]) => {
      const options = (listOf(property?.anyOf) as Property[]).filter((option) => option?.type !== 'null');
      const { type, enum: choices } = (options.length === 1 ? options[0] : property) ?? {};
      const types = [type].flat().filter((one) => one !== 'null');
      const fallback =
        property?.default === undefined ? '' : `The default is ${JSON.stringify(property.default)}.`;
      return {
        name,
        kind: (types.length === 1 && KINDS.get(types[0])) || 'json',
        choices: type === 'string' && Array.isArray(choices) ? choices.map(String) : undefined,
        required: listOf(schema.required).includes(name),
        help: [property?.description, fallback].filter(Boolean).join(' '),
      };
    },
  );
}

/** The action's own schema has the last word on what this gives. */
export function fieldValue({ name, kind }: Pick<InputField, 'name' | 'kind'>, text: string): unknown {
  if (kind === 'text') return text;
  if (kind === 'boolean' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  if (kind === 'number' && text.trim() && Number.isFinite(Number(text))) return Number(text);
  try {
    if (kind === 'json') return JSON.parse(text) as unknown;
  } catch {
    // Told below, with the field's name.
  }
  const wanted = { boolean: 'true or false', number: 'a number', json: 'JSON, such as ["a", "b"]' }[kind];
  throw new DroverError('invalid_input', `${name} must be ${wanted}.`);
}
