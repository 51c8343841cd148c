// What follows from an attempt to deliver an event.
import type { WebhookDelivery } from '@/lib/contracts/webhooks';

/** So many failures in a row take about a minute and a half. */
export const FAILING_AFTER = 5;
export const LONGEST_PAUSE_MS = 3600_000;
/** These find fault with the event and not with the receiver, so it must not hold up the others for good. */
const REFUSALS = [400, 413, 422];
const REFUSED_ATTEMPTS = 3;
/** A receiver with the wrong secret refuses everything, and its events must not run out meanwhile. */
const REFUSED_ATTEMPTS_IF_FAILING = 10;
const GONE = 410;

export interface Outcome {
  /** Null if it arrived. */
  problem: string | null;
  httpStatus: number | null;
  /** By the Retry-After header. */
  askedPauseMs: number;
  durationMs: number;
}

export interface Verdict {
  status: WebhookDelivery['status'];
  failures: number;
  /** Before the same event is tried again. */
  pauseMs: number | null;
  /** The receiver wants no more. */
  isGone: boolean;
}

/** `attempts` are of this event, with this one. `failures` are the webhook's, before it. */
export function judge(outcome: Outcome, attempts: number, failures: number): Verdict {
  if (outcome.problem === null) return { status: 'delivered', failures: 0, pauseMs: null, isGone: false };
  const failed = { failures: failures + 1, isGone: outcome.httpStatus === GONE };
  const allowed = failures < FAILING_AFTER ? REFUSED_ATTEMPTS : REFUSED_ATTEMPTS_IF_FAILING;
  if (REFUSALS.includes(outcome.httpStatus ?? 0) && attempts >= allowed)
    return { ...failed, status: 'failed', pauseMs: null };
  const pauseMs = Math.min(Math.max(1000 * 4 ** (attempts - 1), outcome.askedPauseMs), LONGEST_PAUSE_MS);
  return { ...failed, status: 'retrying', pauseMs };
}
