// Driving: what a script or an agent does to a session in place of a person at its terminal.
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { Bells } from '../../platform/bells';
import type { Parts } from './parts';
import { type AfterMessage, createQueue, type Queue } from './queue';
import { readingHandlers } from './reading';
import { sendingHandlers } from './sending';
import { waitingHandlers } from './waiting';

export { type AfterMessage, hasEnded, type Queue } from './queue';

export interface Driving {
  handlers: AreaHandlers<'driving' | 'inputs'>;
  queue: Queue;
}

export function createDriving(
  platform: Platform,
  { afterMessage, ...given }: Pick<Parts, 'sessions' | 'chats' | 'run'> & { afterMessage: AfterMessage },
): Driving {
  const { events, host } = platform;
  const bells = new Bells();
  events.subscribe(({ sessionId }) => sessionId && bells.ring(sessionId));
  host.chatNews.subscribe(({ sessionId, update }) => update ?? bells.ring(sessionId));
  host.caughtUp.subscribe(() => bells.ringAll());

  const parts = { ...platform, ...given, bells };
  const queue = createQueue(parts, afterMessage);
  return {
    queue,
    handlers: { ...sendingHandlers(parts, queue), ...readingHandlers(parts), ...waitingHandlers(parts) },
  };
}
