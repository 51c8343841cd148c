// What the files of this feature share.
import type { Platform } from '../../platform';
import type { RunAction } from '../../platform/actions';
import type { Bells } from '../../platform/bells';
import type { Chats } from '../chats';
import type { Sessions } from '../sessions';

export interface Parts extends Platform {
  sessions: Sessions;
  chats: Chats;
  /** So that what is done to each session is checked and recorded as if it had been asked for directly. */
  run: RunAction;
  /** By session. They ring for its events, a chat's new messages, and a change in its queue. */
  bells: Bells;
}
