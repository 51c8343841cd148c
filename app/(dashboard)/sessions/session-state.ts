// One word for where a session stands, from its status, activity and exit code.
import { PAUSED } from '@/lib/budget';
import type { Session } from '@/lib/contracts/sessions';
import { isShell, wasKilled } from '@/lib/endings';

/** Most urgent first. */
const STATES = ['waiting', 'lost', 'failed', 'working', 'idle', 'unreachable', 'exited'] as const;
export type SessionState = (typeof STATES)[number];

export function stateOf(session: Session): SessionState {
  const { kind, status, activity, activityMessage } = session;
  if (status === 'running' && session.unreachable) return 'unreachable';
  // An idle chat has a message only when something has stopped it.
  if (status === 'running')
    return kind === 'chat' && activity === 'idle' && activityMessage ? 'failed' : activity;
  if (status === 'lost') return 'lost';
  return session.exitCode && !wasKilled(session) && !isShell(session) ? 'failed' : 'exited';
}

export function stateLabel(session: Session): string {
  const labels: Record<SessionState, string> = {
    waiting: 'Waiting',
    lost: 'Lost',
    failed: session.activityMessage === PAUSED ? 'Paused' : 'Failed',
    working: 'Working',
    idle: 'Idle',
    unreachable: 'Unreachable',
    exited: 'Ended',
  };
  const state = stateOf(session);
  return session.pending && state === 'working' ? 'Preparing' : labels[state];
}

export function byUrgency(sessions: Session[]): Session[] {
  return sessions.toSorted((a, b) => STATES.indexOf(stateOf(a)) - STATES.indexOf(stateOf(b)));
}

export function needingYou(sessions: Session[]): Session[] {
  return byUrgency(sessions.filter((session) => ['waiting', 'lost', 'failed'].includes(stateOf(session))));
}

/** Why a session is not running, as a sentence. */
export function endingOf(session: Session): string {
  if (session.status === 'lost') return 'Lost when the machine restarted or the host ended.';
  if (session.exitCode === null) return 'Ended.';
  if (wasKilled(session)) return `Killed, with exit code ${session.exitCode}.`;
  return `${stateLabel(session)} with exit code ${session.exitCode}.`;
}
