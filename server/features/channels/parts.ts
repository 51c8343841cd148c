// What the files of this feature share.
import { createHash } from 'node:crypto';
import { eq } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type ChannelRow, channels, users } from '@/db/schema';
import { CHANNEL_TITLES, type ChannelName } from '@/lib/channels';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import type { RunAction } from '../../platform/actions';
import type { Sealer } from '../../platform/sealed';
import type { Witness } from '../audit';
import { actorOf } from '../users';
import type { Setup } from './messenger';

export interface Parts extends Platform {
  run: RunAction;
  witness: Witness;
  sealer: Sealer;
  /** Tells whichever node runs the messenger that its rows have changed. */
  ring(name: ChannelName): void;
}

/** The same for the same cause, and short enough for a button's value and a prompt's id. */
export const idFor = (...cause: string[]): string =>
  createHash('sha256').update(JSON.stringify(cause)).digest('hex').slice(0, 32);

/** What every event of a messenger has. */
export const naming = (channel: ChannelName): Record<string, unknown> => ({
  channel,
  title: CHANNEL_TITLES[channel],
});

/** With the API's address, so that a change of that in the database leads no token elsewhere. */
export const labelOf = (name: ChannelName, { apiRoot = '' }: Setup['settings']): string =>
  `${name} ${apiRoot}`;

export function setupOf({ sealer }: Parts, { name, settings, sealedTokens }: ChannelRow): Setup | undefined {
  const tokens = sealer.open(sealedTokens, labelOf(name, settings));
  return tokens ? { settings, tokens: JSON.parse(tokens) as Setup['tokens'] } : undefined;
}

export async function findChannel(db: Queryable, name: ChannelName): Promise<ChannelRow> {
  const [row] = await db.select().from(channels).where(eq(channels.name, name));
  if (row) return row;
  const hint = 'An admin connects it in Settings → Messengers.';
  throw new DroverError('not_found', `${CHANNEL_TITLES[name]} is not connected.`, hint);
}

/** As they are right now. Undefined for one who is disabled or gone. */
export async function actorFor(
  db: Queryable,
  userId: string,
  channel: ChannelName,
): Promise<Actor | undefined> {
  const [user] = await db.select().from(users).where(eq(users.id, userId));
  return user && !user.disabled ? { ...actorOf(user, null), address: channel } : undefined;
}
