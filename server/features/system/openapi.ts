// The OpenAPI description, derived from the action declarations.
import { z } from 'zod';
import { type Action, isRaw } from '@/lib/action';
import { actionNames, actions } from '@/lib/contracts';
import type { AddedAction } from '@/lib/contracts/extensions';
import { ERROR_STATUS } from '@/lib/errors';
import { API_PREFIX, hasJsonBody, pathParams } from '@/lib/route';
import { VERSION } from '../../platform/config';

type Json = Record<string, unknown>;

const BYTES = { schema: { type: 'string', format: 'binary' } };
const FORM = { schema: { type: 'object', properties: { files: { type: 'array', items: BYTES.schema } } } };

const errorAnswer = z.object({
  error: z.object({
    code: z.enum(Object.keys(ERROR_STATUS)),
    message: z.string(),
    hint: z.string().optional(),
    files: z.array(z.string()).optional(),
  }),
});

function jsonSchema(schema: z.ZodType, io: 'input' | 'output'): z.core.JSONSchema.BaseSchema {
  const { $schema, ...rest } = z.toJSONSchema(schema, {
    io,
    // Answers may gain fields.
    override: ({ jsonSchema: part }) =>
      void (part.additionalProperties === false && delete part.additionalProperties),
  });
  return rest;
}

function operation(name: string, action: Action): Json {
  const inPath = pathParams(action);
  const { properties = {}, required = [] } = jsonSchema(action.input, 'input');
  const inBody = (field: string): boolean => hasJsonBody(action) && !inPath.includes(field);
  const fields = Object.entries(properties);
  const body = {
    type: 'object',
    properties: Object.fromEntries(fields.filter(([field]) => inBody(field))),
    required: required.filter(inBody),
  };
  const { output } = action;
  return {
    operationId: name,
    summary: action.summary,
    tags: [name.split('.')[0]],
    ...(action.permission === 'public' ? { security: [] } : { 'x-permission': action.permission }),
    ...(typeof action.audit === 'string' && { 'x-event': action.audit }),
    parameters: fields
      .filter(([field]) => !inBody(field))
      .map(([field, schema]) => ({
        name: field,
        in: inPath.includes(field) ? 'path' : 'query',
        required: required.includes(field),
        schema,
      })),
    ...(action.upload && {
      requestBody: {
        required: true,
        content:
          action.upload === 'multipart'
            ? { 'multipart/form-data': FORM }
            : { 'application/octet-stream': BYTES },
      },
    }),
    ...(Object.keys(body.properties).length > 0 && {
      requestBody: { required: body.required.length > 0, content: { 'application/json': { schema: body } } },
    }),
    responses: {
      200: {
        description: 'Done',
        content: isRaw(output)
          ? { [output.mediaType]: BYTES }
          : { 'application/json': { schema: jsonSchema(output, 'output') } },
      },
      default: { $ref: '#/components/responses/Error' },
    },
  };
}

/** The route of `extensions.run`, filled in. */
function addedOperation({ name, action, summary, permission, input }: AddedAction): Json {
  // So that a `$ref` in it is read within it, and not from the top of this document.
  const properties = { input: { ...input, $id: `urn:drover:ext.${name}.${action}` } };
  const required = [input.required ?? []].flat().length > 0 ? ['input'] : [];
  return {
    ...operation(`ext.${name}.${action}`, { ...actions['extensions.run'], summary, permission }),
    tags: ['extensions'],
    parameters: [],
    requestBody: {
      required: required.length > 0,
      content: { 'application/json': { schema: { type: 'object', properties, required } } },
    },
  };
}

export function describeApi(addedActions: AddedAction[]): Json {
  const paths: Record<string, Json> = {};
  for (const name of actionNames) {
    const action: Action = actions[name];
    (paths[action.path.replace(/:(\w+)/g, '{$1}')] ??= {})[action.method.toLowerCase()] = operation(
      name,
      action,
    );
  }
  for (const added of addedActions)
    paths[`/extensions/${added.name}/actions/${added.action}`] = { post: addedOperation(added) };
  return {
    openapi: '3.1.0',
    info: { title: 'Drover', version: VERSION },
    servers: [{ url: API_PREFIX }],
    security: [{ bearer: [] }],
    paths,
    components: {
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer', description: 'A token, or the login cookie.' },
      },
      responses: {
        Error: {
          description: 'What went wrong, and the way out',
          content: { 'application/json': { schema: jsonSchema(errorAnswer, 'output') } },
        },
      },
    },
  };
}
