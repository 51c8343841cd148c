// Reads the parts of an OpenAPI document that the reference shows.

interface Schema {
  type?: string | string[];
  description?: string;
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
}

interface Body {
  content?: Record<string, { schema?: Schema }>;
}

interface Operation {
  operationId: string;
  tags?: string[];
  summary?: string;
  description?: string;
  security?: unknown[];
  parameters?: { name: string; in: string; required?: boolean; description?: string; schema?: Schema }[];
  requestBody?: Body;
  responses?: Record<string, Body>;
}

export interface OpenApi {
  info: { title: string; version: string; description?: string };
  paths: Record<string, Record<string, Operation>>;
}

export interface Field {
  name: string;
  type: string;
  notes: string[];
  description?: string;
}

export interface Endpoint {
  name: string;
  area: string;
  method: string;
  path: string;
  summary?: string;
  description?: string;
  isPublic: boolean;
  tables: { title: string; fields: Field[] }[];
}

function typeOf(schema: Schema): string {
  if (schema.const !== undefined) return JSON.stringify(schema.const);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(' | ');
  if (schema.anyOf) return [...new Set(schema.anyOf.map(typeOf))].join(' | ');
  if (schema.items) return `${typeOf(schema.items)}[]`;
  return [schema.type ?? 'any'].flat().join(' | ');
}

function fieldOf(name: string, schema: Schema, required: boolean): Field {
  const notes = [];
  if (schema.default !== undefined) notes.push(`default ${JSON.stringify(schema.default)}`);
  else if (!required) notes.push('optional');
  return { name, type: typeOf(schema), notes, description: schema.description };
}

/** Nested fields come flat, with names such as `items[].id`. */
function fieldsOf(schema: Schema, prefix = ''): Field[] {
  return Object.entries(schema.properties ?? {}).flatMap(([key, property]) => {
    const name = prefix + key;
    const inner = property.anyOf?.find((option) => option.properties) ?? property;
    const nested = inner.items ? fieldsOf(inner.items, `${name}[].`) : fieldsOf(inner, `${name}.`);
    return [fieldOf(name, property, schema.required?.includes(key) ?? false), ...nested];
  });
}

function fieldsOfBody(body: Body | undefined): Field[] {
  return Object.entries(body?.content ?? {}).flatMap(([mediaType, { schema }]) =>
    mediaType === 'application/json'
      ? fieldsOf(schema ?? {})
      : [{ name: 'bytes', type: mediaType, notes: [] }],
  );
}

export function endpointsOf(document: OpenApi): Endpoint[] {
  return Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => {
      const parameters = (place: string): Field[] =>
        (operation.parameters ?? [])
          .filter((parameter) => parameter.in === place)
          .map(({ name, schema, description, required }) =>
            fieldOf(name, { description, ...schema }, required ?? false),
          );
      const answer = Object.entries(operation.responses ?? {}).find(([status]) =>
        status.startsWith('2'),
      )?.[1];
      return {
        name: operation.operationId,
        area: operation.tags?.[0] ?? operation.operationId.replace(/\..*/, ''),
        method: method.toUpperCase(),
        path,
        summary: operation.summary,
        description: operation.description,
        isPublic: operation.security?.length === 0,
        tables: [
          { title: 'Path', fields: parameters('path') },
          { title: 'Query', fields: parameters('query') },
          { title: 'Body', fields: fieldsOfBody(operation.requestBody) },
          { title: 'Answer', fields: fieldsOfBody(answer) },
        ].filter(({ fields }) => fields.length > 0),
      };
    }),
  );
}
