// What the end of a session means, for the page and the inbox alike.
import type { Session } from './contracts/sessions';

/** SIGHUP, SIGINT, SIGKILL and SIGTERM: the program was told to end, and did not fail. */
export const KILLED_CODES = [129, 130, 137, 143];

export function wasKilled({ exitCode }: Pick<Session, 'exitCode'>): boolean {
  return exitCode !== null && KILLED_CODES.includes(exitCode);
}

/** A shell ends with the code of its last command, which says nothing about the session. */
export function isShell({ agent, command }: Pick<Session, 'agent' | 'command'>): boolean {
  return !agent && !command;
}
