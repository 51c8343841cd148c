// Types a prompt into a program: once, when it is ready for one, and into a dialog only if it is the answer.
import { setTimeout as sleep } from 'node:timers/promises';
import { DroverError } from '@/lib/errors';
import type { ActivityTracker } from './activity';
import type { ProgramHints, PromptRequest } from './protocol';

/** Agents take an Enter that follows a paste more closely for a part of the paste. */
const PASTE_SETTLE_MS = 400;
const REACTION_MS = 10_000;
const POLL_MS = 50;

export interface PromptTarget {
  hints: ProgramHints;
  activity: ActivityTracker;
  hasTurn(): boolean;
  isRunning(): boolean;
  takesBracketedPaste(): boolean;
  /** Grows whenever the program prints. */
  outputCount(): number;
  write(text: string): void;
}

export interface PromptOptions extends PromptRequest {
  /** Wait while a person answers a question, rather than refuse. */
  outlastQuestions?: boolean;
}

export async function submitPrompt(target: PromptTarget, request: PromptOptions): Promise<void> {
  const ready = await waitUntil(request.timeoutMs, () => {
    if (!target.isRunning()) refuse(target, 'The prompt was not sent');
    target.activity.lookForQuestion();
    if (!isWaiting(target)) return target.hasTurn() && isReady(target, request.mode);
    if (request.answer) return target.hasTurn();
    return request.outlastQuestions ? false : refuse(target, 'The prompt was not sent');
  });
  if (!ready) {
    throw new DroverError(
      'agent_not_ready',
      `The prompt was not sent: the program was not ready for one within ${request.timeoutMs / 1000} seconds.`,
      'Look at its terminal, then send the prompt again.',
    );
  }

  const answers = isWaiting(target);
  // Without control characters, the text cannot end its own paste and act as keys.
  const text = request.text.replace(/\r?\n/g, '\r').replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/g, '');
  target.write(target.takesBracketedPaste() ? `\x1b[200~${text}\x1b[201~` : text);
  await sleep(PASTE_SETTLE_MS);
  if (answers && target.isRunning()) return target.write('\r');
  if (target.isRunning()) target.activity.lookForMenu();
  if (!target.isRunning() || isWaiting(target)) refuse(target, 'The prompt was typed but not submitted');

  const reactions = reactionsTo(text, target);
  const before = reactions();
  target.write('\r');
  if (!target.hints.isAgent || (await waitUntil(REACTION_MS, () => reactions() > before))) return;
  throw new DroverError(
    'agent_not_ready',
    'The prompt was typed, but the agent has not reacted to it.',
    'Look at its terminal before sending it again, or it may get the prompt twice.',
  );
}

/** Output alone may be an agent that is still loading, and has dropped the paste. Its own commands start no work. */
function reactionsTo(text: string, { hints, activity, outputCount }: PromptTarget): () => number {
  const startsWork = hints.reportsActivity && activity.reading.activity === 'idle' && !/^\s*[/!]/.test(text);
  return startsWork ? () => activity.busyReports : outputCount;
}

function isReady(
  { hints, activity, takesBracketedPaste }: PromptTarget,
  mode: PromptRequest['mode'],
): boolean {
  if (mode === 'followUp' && activity.reading.activity !== 'idle') return false;
  if (!hints.isAgent) return activity.settled || takesBracketedPaste();
  return hints.reportsActivity ? activity.reported : activity.settled && takesBracketedPaste();
}

function isWaiting(target: PromptTarget): boolean {
  return target.activity.reading.activity === 'waiting';
}

function refuse(target: PromptTarget, outcome: string): never {
  if (!target.isRunning()) {
    throw new DroverError(
      'session_not_running',
      `${outcome}: the program has ended.`,
      'Resume or restart it.',
    );
  }
  const { message } = target.activity.reading;
  throw new DroverError(
    'agent_not_ready',
    `${outcome}: the program is waiting for an answer${message ? ` (${message})` : ''}.`,
    'Answer it in the terminal first.',
  );
}

async function waitUntil(timeoutMs: number, condition: () => boolean): Promise<boolean> {
  for (const deadline = performance.now() + timeoutMs; !condition(); await sleep(POLL_MS)) {
    if (performance.now() >= deadline) return false;
  }
  return true;
}
