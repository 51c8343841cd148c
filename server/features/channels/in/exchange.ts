// One message of a paired user, while it is dealt with. After a kill that begins again, so each step can be repeated.
import { and, asc, eq, gt, max } from 'drizzle-orm';
import { type ChannelAccountRow, channelIncoming as incoming, events, type IncomingRow } from '@/db/schema';
import { type Arrival, COMMAND_MARKS, type Span } from '@/lib/channels';
import type { ActionName, InputOf, OutputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import type { EventType } from '@/lib/event-types';
import type { Actor } from '../../../platform/access';
import { callAs } from '../call';
import type { Messenger } from '../messenger';
import type { About } from '../out/outbox';
import type { Parts } from '../parts';

export interface Response {
  spans?: Span[];
  /** What the person has written to, or what the spans are about. */
  about?: About;
  /** The answer comes back: in a chat, that of the turn which has this message. */
  awaits?: { sessionId: string; messageId: string | null };
}

export const misuse = (message: string, hint: string): DroverError =>
  new DroverError('invalid_input', message, hint);

export class Exchange {
  /** What commands start with here. */
  readonly mark: string;
  /** What an error is about, so that a reply to the error goes there. */
  about?: About;

  constructor(
    readonly parts: Parts,
    readonly messenger: Messenger,
    readonly row: IncomingRow,
    readonly arrival: Arrival,
    readonly account: ChannelAccountRow,
    readonly actor: Actor,
  ) {
    this.mark = COMMAND_MARKS[row.channel];
  }

  call<Name extends ActionName>(
    name: Name,
    input: InputOf<Name>,
    body?: AsyncIterable<Uint8Array>,
  ): Promise<OutputOf<Name>> {
    return callAs(this.parts, this.actor, name, input, body);
  }

  /** Works it out the first time, and remembers it for any other. */
  async memo<Value>(key: string, work: () => Promise<Value>): Promise<Value> {
    const { id, memo } = this.row;
    if (Object.hasOwn(memo, key)) return memo[key] as Value;
    const value = await work();
    memo[key] = value;
    await this.parts.db.update(incoming).set({ memo }).where(eq(incoming.id, id));
    return value;
  }

  /**
   * For an action that takes no id against repeats. A person's messages are dealt with one at a time, so an event
   * of theirs from this messenger since the first try shows that it has happened. It then gives that event's data.
   */
  async once(type: EventType, act: () => Promise<Record<string, unknown>>): Promise<Record<string, unknown>> {
    const { db } = this.parts;
    const since = await this.memo(
      'since',
      async () => (await db.select({ id: max(events.id) }).from(events))[0]?.id ?? 0,
    );
    const isOwn = and(eq(events.actorUserId, this.account.userId), eq(events.address, this.row.channel));
    const [done] = await db
      .select()
      .from(events)
      .where(and(gt(events.id, since), eq(events.type, type), isOwn))
      .orderBy(asc(events.id))
      .limit(1);
    return done?.data ?? act();
  }
}
