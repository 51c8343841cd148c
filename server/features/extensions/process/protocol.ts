// What the server and an extension's process say to each other. Both are always of one build.
import type { DroverEvent, EventActor } from '@/lib/contracts/events';
import type { ErrorBody } from '@/lib/errors';

/** The one argument of the process, as JSON. */
export interface Launch {
  name: string;
  file: string;
  dataDir: string;
  serverPid: number;
}

/** The watchdog writes to this pipe before it ends a process that has grown too large. */
export const ALARM_FD = 4;

/** `index` is the handler's place in its list of the declarations. */
export type Job = { index: number } & (
  | { kind: 'action'; input: unknown; actor: EventActor }
  | { kind: 'event'; event: DroverEvent }
  | { kind: 'veto'; action: string; input: unknown; actor: EventActor }
);

/** The handler that a request comes from, also if it has ended. `depth` counts the handlers that led to it. */
export interface Origin {
  jobId: number;
  kind: Job['kind'];
  depth: number;
}

export type Request =
  { kind: 'call'; action: unknown; input: unknown } | { kind: 'emit'; type: unknown; details: unknown };

/** An `error` is meant for the caller, and a `failure` is a fault of the extension. */
export type Outcome = { value?: unknown } | { error: ErrorBody } | { failure: string };

export type ToExtension =
  | { say: 'job'; job: Job; origin: Origin }
  | { say: 'cancel'; id: number }
  | { say: 'answer'; id: number; outcome: Exclude<Outcome, { failure: string }> }
  | { say: 'ping' };

export type FromExtension =
  | { say: 'ready'; declarations: unknown }
  | { say: 'done'; id: number; outcome: Outcome }
  | { say: 'request'; id: number; request: Request; origin?: Origin }
  | { say: 'dying'; reason: string }
  | { say: 'pong' };
