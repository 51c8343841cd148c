// The worker's global scope, and its typed client.
import { createClient } from '@/lib/client';
import type { RouteTable } from '@/lib/contracts';

/** Those of the inbox, push and approvals, filled in by sw.js/route.ts. */
declare const ROUTES: RouteTable;

/** A push often arrives far from the server's network, and the browser stops a worker that lingers. */
const CALL_TIMEOUT_MS = 8000;

export const worker = self as unknown as ServiceWorkerGlobalScope;

export const api = createClient<Response, never>(ROUTES, (url, request) =>
  fetch(url, { ...request, signal: AbortSignal.timeout(CALL_TIMEOUT_MS) }),
);
