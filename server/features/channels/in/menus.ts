// Keeps words and keys from answering a terminal's question that the person did not mean.
import type { Session } from '@/lib/contracts/sessions';
import { aboutSession, screenOf } from '../out/reports';
import { paragraphs } from '../text/spans';
import type { Exchange, Response } from './exchange';
import type { Target } from './targets';

function obstacle(
  { mark }: Exchange,
  { name, agent, activity, activityAt }: Session,
  { how, seenAtMs = Infinity }: Target,
  what: 'words' | 'keys',
): [why: string, wayOut: string] | null {
  const waits = activity === 'waiting';
  // In a shell, words that were meant for another session would run.
  if (!agent && how !== 'pointed') return [`${name} is a terminal`, 'Reply to this message to type there.'];
  // Enter would take the highlighted choice, even after the word no.
  if (agent && waits && what === 'words')
    return [`${name} waits for an answer`, `Reply with ${mark}keys 1, or ${mark}keys down enter.`];
  if (waits && seenAtMs < Date.parse(activityAt))
    return [`${name} has asked something else since that message`, 'Reply to this one to answer it.'];
  return null;
}

/** With the screen, so that a reply to the refusal is one to what the terminal asks now. */
export async function refusalToType(
  exchange: Exchange,
  session: Session,
  target: Target,
  what: 'words' | 'keys',
): Promise<Response | undefined> {
  const found = await exchange.memo('obstacle', () =>
    Promise.resolve(obstacle(exchange, session, target, what)),
  );
  if (!found) return undefined;
  const [why, wayOut] = found;
  const screen = await screenOf(exchange.parts, exchange.actor, session.id);
  return { about: aboutSession(session), spans: paragraphs(`${why}, so nothing was typed.`, screen, wayOut) };
}
