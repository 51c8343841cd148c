// Whoever watches terminals and chats: a socket of this node, or one of another that is passed on.
import type { ServerEvents, ViewerEvents } from '@/lib/socket-events';

export type SessionEvent = Exclude<keyof ViewerEvents, 'probe'>;

export type Send = <Name extends keyof ServerEvents>(
  name: Name,
  payload: Parameters<ServerEvents[Name]>[0],
  compress?: boolean,
) => void;

/** Payloads come from outside, so their types are not taken on trust. */
export type Handle = (payload: unknown, answer: (result: unknown) => void) => void;

export interface Served<Names extends SessionEvent = SessionEvent> {
  handlers: Record<Names, Handle>;
  close(): void;
}
