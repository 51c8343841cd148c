// The actions of messengers.
import { randomUUID } from 'node:crypto';
import { and, eq, ne } from 'drizzle-orm';
import { onlyRow, type Transaction } from '@/db/connection';
import {
  channelAccounts as accounts,
  channelOutgoing as outgoing,
  type ChannelRow,
  channels,
  users,
} from '@/db/schema';
import { CHANNEL_TITLES, type ChannelName, COMMAND_MARKS } from '@/lib/channels';
import type { Channel } from '@/lib/contracts/channels';
import { DroverError } from '@/lib/errors';
import { type Actor, requirePermission, userIdOf } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import type { NewEvent } from '../../platform/events';
import { isAdmin } from '../../platform/visibility';
import { reportAccount } from './health';
import { makeCode, unpaired } from './in/pairing';
import type { Take } from './in/intake';
import { webhookHandlers, webhookOf } from './in/webhook';
import { type Bot, Failure, type Setup } from './messenger';
import { enqueue } from './out/outbox';
import { hurry } from './out/setbacks';
import { findChannel, labelOf, naming, type Parts } from './parts';
import { connect, pairingLink } from './services';
import { slackManifest } from './services/slack-manifest';
import { plain } from './text/spans';

const notPaired = (name: ChannelName): DroverError =>
  new DroverError(
    'not_found',
    `No ${CHANNEL_TITLES[name]} account is paired.`,
    'Pair one in Settings → Messengers.',
  );

async function forget(
  tx: Transaction,
  record: (event: NewEvent) => void,
  name: ChannelName,
  actor: Actor,
): Promise<void> {
  for (const account of await tx.delete(accounts).where(eq(accounts.channel, name)).returning())
    record({ type: 'channel.unpaired', actor, ...unpaired(account) });
  await tx.delete(channels).where(eq(channels.name, name));
}

export function createHandlers(parts: Parts, take: Take): AreaHandlers<'channels'> {
  const { db, sealer } = parts;

  async function present(row: ChannelRow, actor: Actor): Promise<Channel> {
    const { name, botName: bot, link, settings } = row;
    const paired = await db
      .select({ account: accounts, username: users.username })
      .from(accounts)
      .innerJoin(users, eq(users.id, accounts.userId))
      .where(
        and(eq(accounts.channel, name), isAdmin(actor) ? undefined : eq(accounts.userId, userIdOf(actor))),
      )
      .orderBy(users.username);
    return {
      ...{ name, bot, link, problem: row.listenProblem ?? row.sendProblem },
      settings: isAdmin(actor) ? settings : {},
      webhook: isAdmin(actor) && name === 'whatsapp' ? webhookOf(parts) : null,
      accounts: paired.map(({ account, username }) => ({
        ...{ ...account, username, group: account.chatTitle },
        createdAt: account.createdAt.toISOString(),
      })),
    };
  }

  async function identify(name: ChannelName, setup: Setup): Promise<Bot> {
    const connection = await connect(name, setup, await parts.loginEnv.ofServer());
    try {
      return await connection.identify();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const code =
        error.kind === 'denied' || error.kind === 'refused' ? 'invalid_input' : 'channel_unavailable';
      throw new DroverError(code, error.message, 'Nothing was saved.');
    } finally {
      connection.close();
    }
  }

  async function save(
    name: ChannelName,
    tokens: Setup['tokens'],
    given: Setup['settings'],
    context: Context,
  ): Promise<Channel> {
    const settings = JSON.parse(
      JSON.stringify({ ...given, apiRoot: given.apiRoot?.replace(/\/+$/, '') }),
    ) as ChannelRow['settings'];
    const bot = await identify(name, { tokens, settings });
    const set = {
      ...{ settings, botId: bot.id, botName: bot.name, link: bot.link },
      ...{ listenProblem: null, sendProblem: null, pausedUntil: null },
      sealedTokens: sealer.seal(JSON.stringify(tokens), labelOf(name, settings)),
    };
    const row = await context.commit(async (tx, record, also) => {
      // Another bot knows none of the old one's chats.
      if ((await tx.$count(channels, and(eq(channels.name, name), ne(channels.botId, bot.id)))) > 0)
        await forget(tx, also, name, context.actor);
      await tx
        .update(outgoing)
        .set({ dueAtMs: 0 })
        .where(and(eq(outgoing.channel, name), ne(outgoing.dueAtMs, 0)));
      record({ ownerId: null, data: { ...naming(name), bot: bot.name } });
      return onlyRow(
        await tx
          .insert(channels)
          .values({ name, ...set })
          .onConflictDoUpdate({ target: channels.name, set })
          .returning(),
      );
    });
    return present(row, context.actor);
  }

  const ofUser = (name: ChannelName, userId: string) =>
    and(eq(accounts.channel, name), eq(accounts.userId, userId));

  return {
    async 'channels.list'(_, { actor }) {
      const rows = await db.select().from(channels).orderBy(channels.createdAt);
      return { items: await Promise.all(rows.map((row) => present(row, actor))), nextCursor: null };
    },

    'channels.telegram': ({ token, ...settings }, context) => save('telegram', { token }, settings, context),
    'channels.slack': ({ token, appToken, ...settings }, context) =>
      save('slack', { token, appToken }, settings, context),
    'channels.whatsapp': ({ token, appSecret, ...settings }, context) =>
      save('whatsapp', { token, appSecret }, settings, context),
    'channels.slackManifest': slackManifest,

    'channels.delete': ({ name }, context) =>
      context.commit(async (tx, record, also) => {
        await findChannel(tx, name);
        await forget(tx, also, name, context.actor);
        record({ ownerId: null, data: naming(name) });
        return { ok: true };
      }),

    'channels.pair': ({ name }, context) =>
      context.commit(async (tx, record) => {
        const { link } = await findChannel(tx, name);
        const { code, expiresAt } = await makeCode(tx, name, userIdOf(context.actor));
        record({ data: naming(name) });
        const command = `${COMMAND_MARKS[name]}pair ${code}`;
        return { code, command, link: pairingLink(name, link, code), expiresAt: expiresAt.toISOString() };
      }),

    'channels.unpair': ({ name, userId }, context) =>
      context.commit(async (tx, record) => {
        const own = userIdOf(context.actor);
        if (userId && userId !== own) requirePermission(context.actor, 'server:admin');
        const [account] = await tx
          .delete(accounts)
          .where(ofUser(name, userId ?? own))
          .returning();
        if (!account) throw notPaired(name);
        record(unpaired(account));
        return { ok: true };
      }),

    async 'channels.test'({ name }, context) {
      const [account] = await db
        .select()
        .from(accounts)
        .where(ofUser(name, userIdOf(context.actor)));
      if (!account) throw notPaired(name);
      const { id: accountId, chatId, chatKind } = account;
      await reportAccount(parts, account, null);
      await hurry(db, name, chatId);
      await context.commit(async (tx, record) => {
        const note = { cause: randomUUID(), spans: [plain('This is a test. Drover reaches you here.')] };
        await enqueue(tx, { channel: name, accountId, chatId, chatKind, isLoud: true }, note);
        record({ data: naming(name) });
      });
      parts.ring(name);
      return { ok: true };
    },

    ...webhookHandlers(parts, take),
  };
}
