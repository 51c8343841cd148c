// Tells the log and the metrics of each answered request. It has no path or query, which may hold users' text.
import type { ServerResponse } from 'node:http';
import type { ActionName } from '@/lib/contracts';
import { Emitter } from './emitter';
import { log } from './log';

export const answered = new Emitter<{ action: ActionName; status: number; ms: number }>();

export function timeRequest(action: ActionName, response: ServerResponse): void {
  const startMs = performance.now();
  response.once('close', () => {
    const facts = { action, status: response.statusCode, ms: Math.round(performance.now() - startMs) };
    log('debug', 'Request', facts);
    answered.emit(facts);
  });
}
