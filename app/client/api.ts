// The typed client, as the browser uses it.
import { createClient } from '@/lib/client';
import type { RouteTable } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';

interface CallOptions {
  signal?: AbortSignal;
  /** The body of an upload. */
  file?: Blob;
}

const routes = {} as RouteTable;

/** The table comes from a server component, which keeps the schemas out of the bundle. */
export function installRoutes(table: RouteTable): void {
  Object.assign(routes, table);
}

export const api = createClient<Response, CallOptions>(routes, async (url, request, options) => {
  try {
    return await fetch(url, { ...request, body: options?.file ?? request.body, signal: options?.signal });
  } catch (error) {
    if (options?.signal?.aborted) throw error;
    throw new DroverError('unreachable', 'The server cannot be reached.', 'Check that Drover is running.');
  }
});

export function hasCode(error: unknown, code: DroverError['code']): boolean {
  return error instanceof DroverError && error.code === code;
}

export function hintOf(error: unknown): string | undefined {
  return error instanceof DroverError ? error.hint : undefined;
}
