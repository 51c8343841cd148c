// How an operation is declared. Its route, OpenAPI entry, client method and audit event all follow from this.
import type { z } from 'zod';
import type { EventType } from './event-types';
import type { Permission } from './permissions';

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** In a project. `type` is also met by a session that is shared for typing. */
export type Access = 'read' | 'type' | 'write' | 'own';

/** An answer that is not JSON. */
export interface RawOutput {
  mediaType: string;
}

export interface Action<
  Input extends z.ZodObject = z.ZodObject,
  Output extends z.ZodType | RawOutput = z.ZodType | RawOutput,
> {
  summary: string;
  method: Method;
  /** Below /api/v1. Each `:name` is a field of the input; the other fields are the query or the JSON body. */
  path: string;
  permission: Permission | 'public';
  /** Where that is not `write` for a permission that ends in :write, and `read` for the rest. */
  needs?: Access;
  /** It makes or changes a credential, which an API key may not do whatever its permissions. */
  noKeys?: true;
  /** The event that the handler must record, or why it records none. */
  audit: EventType | { none: string };
  input: Input;
  output: Output;
  /** The request body is a file's bytes, or a form of `files`, so the input travels in the query. */
  upload?: true | 'multipart';
}

export const READ_ONLY = { none: 'It changes nothing.' };

export function defineAction<Input extends z.ZodObject, Output extends z.ZodType | RawOutput>(
  action: Action<Input, Output>,
): Action<Input, Output> {
  return action;
}

export function accessFor({ needs, permission }: Action): Access {
  return needs ?? (permission.endsWith(':write') ? 'write' : 'read');
}

export function isRaw(output: Action['output']): output is RawOutput {
  return 'mediaType' in output;
}
