// Gathers an action's input from its arguments, flags, files and JSON.
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { messageOf } from '@/lib/errors';
import { isKind } from '@/lib/references';
import { usage } from '../failures';
import { readSecret, readText, STDIN } from '../input';
import type { Place } from '../place';
import { type Field, kebab, placeholder, positionals, type Spec } from './spec';

export type Input = Record<string, unknown>;

const BOOLEANS = new Map(
  Object.entries({ true: true, yes: true, on: true, 1: true, false: false, no: false, off: false, 0: false }),
);

function labelOf(field: Field): string {
  return field.subject ? placeholder(field).toUpperCase() : `--${field.flag}`;
}

function parseJson(text: string, label: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw usage(`${label} is not JSON: ${messageOf(error)}`);
  }
}

/** One text from the command line or a file, as the field's type. */
export function typed(field: Field, text: string): unknown {
  const { type, choices } = field;
  const word = text.trim().toLowerCase();
  if (type === 'json' || type === 'pairs') return parseJson(text, labelOf(field));
  if (type === 'list') return text.split('\n').filter(Boolean);
  if (type === 'text' && !choices) return text;

  const number = /^[-+]?(\d+\.?\d*|\.\d+)$/.test(word) ? Number(word) : undefined;
  const chosen = choices?.find((choice) => [choice.toLowerCase(), kebab(choice)].includes(word));
  const value = type === 'number' ? number : type === 'boolean' ? BOOLEANS.get(word) : chosen;
  if (value !== undefined) return value;
  const wanted = choices ? `one of ${choices.join(', ')}` : type === 'number' ? 'a number' : 'true or false';
  throw usage(`${labelOf(field)} must be ${wanted}, not "${text}".`);
}

function fieldNamed({ fields }: Spec, name: string, flag: string): Field {
  const field = fields.find((one) => one.flag === name || one.name === name);
  if (field) return field;
  throw usage(`${flag} names no field "${name}". The fields: ${fields.map((one) => one.flag).join(', ')}.`);
}

async function rawInput(source: string | undefined, { fields }: Spec): Promise<Input> {
  if (source === undefined) return {};
  const json = parseJson(/^\s*[{["]/.test(source) ? source : await readText(source), '--json-input');
  if (typeof json !== 'object' || json === null || Array.isArray(json))
    throw usage('--json-input must be a JSON object.');
  const names = fields.map(({ name }) => name);
  const unknown = Object.keys(json).find((key) => !names.includes(key));
  if (unknown !== undefined)
    throw usage(`--json-input has "${unknown}", which is no field. The fields: ${names.join(', ')}.`);
  return json as Input;
}

/** Arguments and flags win over --json-input. `rest` is the arguments that no field has taken. */
export async function gather(spec: Spec, command: Command): Promise<{ input: Input; rest: string[] }> {
  const options = command.opts<{ jsonInput?: string; read?: string[]; clear?: string[] }>();
  const input: Input = {};
  for (const field of spec.fields.filter(({ subject }) => !subject)) {
    const value: unknown = command.getOptionValue(new Option(`--${field.flag}`).attributeName());
    if (value !== undefined) input[field.name] = typeof value === 'string' ? typed(field, value) : value;
  }
  for (const name of options.clear ?? []) input[fieldNamed(spec, name, '--clear').name] = null;
  for (const reading of options.read ?? []) {
    const [, name = '', path = STDIN] = /^([^=]*)(?:=(.*))?$/s.exec(reading) ?? [];
    const field = fieldNamed(spec, name, '--read');
    const text = field.secret && path === STDIN ? await readSecret(field.flag) : await readText(path);
    // The line end that `echo` adds is no part of a value of one line.
    input[field.name] = typed(field, text.replace(/^(.*)\n$/, '$1'));
  }

  const rest = [...command.args];
  for (const field of positionals(spec).filter(({ name }) => !(name in input))) {
    if (rest.length === 0) break;
    input[field.name] = field.type === 'list' ? rest.splice(0) : typed(field, rest.shift() ?? '');
  }
  if (rest.length > 0 && spec.upload !== 'multipart')
    throw usage(`"${rest[0]}" is one argument too many, since a flag gives that field.`);
  return { input: { ...(await rawInput(options.jsonInput, spec)), ...input }, rest };
}

/** Asks for a secret that is missing, and refuses any other gap. */
export async function requireAll({ fields }: Spec, input: Input): Promise<void> {
  const missing = fields.filter(
    ({ name, required, inferred }) => required && !inferred && input[name] === undefined,
  );
  const plain = missing.filter(({ secret }) => !secret);
  if (plain.length > 0) throw usage(`It needs ${plain.map(labelOf).join(' and ')}.`);
  // An empty part, or one of dots, would lead to another route.
  const hollow = fields.find(
    ({ name, subject, refers }) => subject && !refers && /^\.{0,2}$/.test(String(input[name])),
  );
  if (hollow) throw usage(`${labelOf(hollow)} must not be empty, or only dots.`);
  if (process.stdin.isTTY || missing.length < 2) {
    for (const { name, flag } of missing) input[name] = await readSecret(flag);
    return;
  }
  const lines = (await readText(STDIN)).split('\n');
  for (const [line, { name }] of missing.entries()) input[name] = lines[line] ?? '';
}

/** Turns names into ids, and fills in the current project or workspace. */
export async function resolveNames(spec: Spec, input: Input, place: Place): Promise<void> {
  for (const { name, refers, inferred } of spec.fields) {
    const value = input[name];
    const kind = refers === 'scoped' ? String(input.scope) : (refers ?? '');
    const idOf = async (reference: unknown): Promise<unknown> =>
      typeof reference === 'string' && isKind(kind)
        ? place.idOf(kind, reference, String(input.id))
        : reference;

    if (inferred && (value === undefined || (kind === 'workspace' && place.flags.workspace !== undefined)))
      input[name] = kind === 'project' ? await place.projectId() : (await place.workspace()).id;
    else input[name] = Array.isArray(value) ? await Promise.all(value.map(idOf)) : await idOf(value);

    // With no workspace to be relative to, `.` means the current folder.
    const isLocalPath = ['path', 'parent'].includes(name) && !refers && !spec.path.includes(':');
    const isRelative = typeof value === 'string' && /^[^/~]/.test(value);
    if (!isLocalPath || place.connection.remote || !isRelative) continue;
    const wanted = typeof input.node === 'string' ? input.node.toLowerCase() : undefined;
    const node =
      wanted && (await place.nodes()).find((one) => [one.id, one.name.toLowerCase()].includes(wanted));
    if (node && !node.isThis)
      throw usage(
        `"${value}" is relative to this folder, which is not on ${node.name}.`,
        'Give the whole path.',
      );
    input[name] = resolve(value);
  }
}
