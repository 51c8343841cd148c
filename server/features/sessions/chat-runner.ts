// What a session of the kind `chat` leaves to features/chats.
import type { Transaction } from '@/db/connection';
import type { SessionRow } from '@/db/schema';
import type { OutputOf } from '@/lib/contracts';
import type { Message, Turn } from '@/lib/contracts/messages';
import type { Context } from '../../platform/actions';
import type { Launch } from '../../platform/host-client';

export interface ChatRunner {
  /** Stores the chat of a new session, with its first prompt in the queue. */
  create(tx: Transaction, session: SessionRow, thinking: string | undefined): Promise<void>;
  /** Starts its agent, and sends what is queued. Call it, and `end`, in the session's turn. */
  start(id: string): Promise<void>;
  end(id: string): Promise<void>;
  /** Gives nothing for a repeat of a message that has been taken back. */
  prompt(
    id: string,
    request: { text: string; mode: 'steer' | 'followUp'; messageId?: string; attachments?: string[] },
    audit?: Pick<Context, 'commit' | 'nothingChanged'>,
  ): Promise<Message | undefined>;
  /** Waits for the end of the message's turn. */
  answerTo(message: Message, until: AbortSignal): Promise<Omit<OutputOf<'sessions.prompt'>, 'ok'>>;
  /** Where the chat stands with the message of this client's id. `last` is set once it has come to rest after it. */
  progressOf(
    id: string,
    messageId: string,
  ): Promise<{ session: SessionRow; message?: Message; last?: { turn: Turn; reply: string } }>;
  /** By session, in place of a screen. */
  lastLines(ids: string[], count: number): Promise<Map<string, string[]>>;
  /** pi in a terminal gets the same providers as in a chat. */
  lendProviders(session: SessionRow, launch: Launch): Promise<Launch>;
}
