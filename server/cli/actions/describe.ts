// Reads an action's declaration into a Spec. It runs while building.
import { z } from 'zod';
import { type Action, isRaw } from '@/lib/action';
import type { ActionName } from '@/lib/contracts';
import { isKind } from '@/lib/references';
import { pathParams } from '@/lib/route';
import { type Field, kebab, type Spec, type ValueType, wordsFor } from './spec';

type Schema = z.core.JSONSchema.JSONSchema;

/** Every derived command may have these. A field with such a name gets `with-` before it. */
const TAKEN = 'help json server data-dir json-input read clear pick all-pages output file as'.split(' ');

/** Fields whose names do not say what they name, by the start of the action's path. */
const NAMED_OTHERWISE: Record<string, Field['refers']> = {
  '/sessions parentId': 'session',
  '/sessions ids': 'session',
  '/session-messages to': 'session',
  '/tasks dependsOn': 'task',
  '/races dependsOn': 'task',
  '/projects draftId': 'task',
  '/standing-agents id': 'standing',
  '/variables id': 'scoped',
  // Anyone's session, which the caller's own list may not have.
  '/admin id': undefined,
  // These are a chat's messages.
  '/sessions messageId': undefined,
};

function referenceOf(path: string, name: string): Field['refers'] {
  const parts = path.split('/');
  const key = `/${parts[1]} ${name}`;
  if (key in NAMED_OTHERWISE) return NAMED_OTHERWISE[key];
  const noun =
    name === 'id'
      ? /([a-z]+)s$/.exec(parts[parts.indexOf(':id') - 1] ?? '')?.[1]
      : /^([a-z]+)Id$/.exec(name)?.[1];
  return noun && isKind(noun) ? noun : undefined;
}

function branchesOf(schema: Schema | boolean | undefined): Schema[] {
  if (typeof schema !== 'object') return [];
  const branches = schema.anyOf ?? schema.oneOf;
  if (branches) return branches.flatMap(branchesOf);
  const types: unknown = schema.type;
  return Array.isArray(types) ? types.map((type: Schema['type']) => ({ ...schema, type })) : [schema];
}

function typeOf(branches: Schema[]): ValueType {
  const has = (...types: string[]): Schema | undefined =>
    branches.find(({ type }) => types.includes(String(type)));
  const holdsText = (inner: unknown): boolean => {
    const held = branchesOf(inner as Schema).filter(({ type }) => type !== 'null');
    return held.length > 0 && held.every(({ type }) => type === 'string');
  };
  if (has('boolean')) return 'boolean';
  if (has('number', 'integer')) return has('string') ? 'text' : 'number';
  if (has('string')) return 'text';
  if (holdsText(has('array')?.items)) return 'list';
  return holdsText(has('object')?.additionalProperties) ? 'pairs' : 'json';
}

/** Its keys, one level deep. */
function shapeOf(schema: Schema): string {
  const { type, properties, required = [], items } = schema;
  if (type === 'array')
    return `[${branchesOf(items as Schema)
      .map(shapeOf)
      .join(' or ')}, …]`;
  if (!properties) return type === 'object' ? '{…}' : String(type ?? 'anything');
  const keys = Object.entries(properties).map(([key, inner]) => {
    const fixed = typeof inner === 'object' ? (inner.const ?? inner.enum?.join('|')) : undefined;
    return `${key}${required.includes(key) ? '' : '?'}${fixed === undefined ? '' : `: ${String(fixed)}`}`;
  });
  return `{${keys.join(', ')}}`;
}

export function describeAction(name: ActionName, action: Action): Spec {
  const { summary, method, path, upload, input, output } = action;
  const { properties = {}, required = [] } = z.toJSONSchema(input, { io: 'input', unrepresentable: 'any' });
  const inPath = pathParams(action);
  const taken = new Set(TAKEN);

  const fields = [...new Set([...inPath, ...Object.keys(properties)])].map((field): Field => {
    const schema = properties[field] as Schema;
    const all = branchesOf(schema);
    const branches = all.filter(({ type }) => type !== 'null');
    const type = typeOf(branches);
    const refers = referenceOf(path, field);
    const isRequired = required.includes(field);
    const isPlace = isRequired && (refers === 'project' || refers === 'workspace');
    // In `drover files list` the workspace is only where it happens. In `drover workspaces get` it is the subject.
    const subject = inPath.includes(field) && (!isPlace || wordsFor(name).area === `${refers}s`);

    const plain =
      refers && refers !== 'scoped' && field === 'id'
        ? refers
        : kebab(refers ? field.replace(/Id$/, '') : field);
    const flag = !subject && (taken.has(plain) || plain.startsWith('no-')) ? `with-${plain}` : plain;
    if (!subject) taken.add(flag);
    const isChoice = type === 'text' && branches.every((branch) => branch.enum);
    return {
      ...{ name: field, flag, type, refers, subject, required: isRequired },
      nullable: all.length > branches.length,
      // What is deleted must be named.
      inferred: isPlace && !(subject && method === 'DELETE'),
      secret: type === 'text' && /password|passphrase|secret|token|apiKey/i.test(field),
      choices: isChoice ? branches.flatMap((branch) => branch.enum ?? []).map(String) : undefined,
      description: schema.description ?? branches[0]?.description,
      shape: type === 'json' ? branches.map(shapeOf).join(' or ') : undefined,
      default: schema.default,
    };
  });

  return {
    ...{ name, summary, method, path, upload, fields },
    mediaType: isRaw(output) ? output.mediaType : undefined,
    paged: 'limit' in properties && 'cursor' in properties,
  };
}
