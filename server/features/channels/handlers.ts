// The actions of messengers.
import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { and, eq, ne } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import {
  channelAccounts as accounts,
  channelOutgoing as outgoing,
  type ChannelRow,
  channels,
  users,
} from '@/db/schema';
import { CHANNEL_TITLES, type ChannelName, COMMAND_MARKS } from '@/lib/channels';
import { actions } from '@/lib/contracts';
import type { Channel } from '@/lib/contracts/channels';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { API_PREFIX } from '@/lib/route';
import { type Actor, requirePermission, userIdOf } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import { sameSecret } from '../../platform/secrets';
import { isAdmin } from '../../platform/visibility';
import { reportAccount } from './health';
import { makeCode, unpaired } from './in/pairing';
import type { Take } from './in/intake';
import { type Bot, Failure, type Setup } from './messenger';
import { enqueue } from './out/outbox';
import { bounce } from './out/setbacks';
import { findChannel, labelOf, naming, type Parts, setupOf } from './parts';
import { connect, pairingLink } from './services';
import { slackManifest } from './services/slack-manifest';
import { isSigned, readDelivery } from './services/whatsapp-webhook';
import { plain } from './text/spans';

const notPaired = (name: ChannelName): DroverError =>
  new DroverError(
    'not_found',
    `No ${CHANNEL_TITLES[name]} account is paired.`,
    'Pair one in Settings → Messengers.',
  );

async function readBody(body: Context['body']): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    if ((size += chunk.length) > LIMITS.channelWebhookBytes)
      throw new DroverError(
        'too_large',
        `A delivery can have ${formatBytes(LIMITS.channelWebhookBytes)} at most.`,
      );
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function jsonOf(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    throw new DroverError('invalid_input', 'The body is not JSON.');
  }
}

export function createHandlers(parts: Parts, take: Take): AreaHandlers<'channels'> {
  const { db, config, sealer } = parts;
  const verifyToken = (): string => parts.deriveKey('whatsapp webhook');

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
    const url =
      config.publicUrl && config.publicUrl.origin + API_PREFIX + actions['channels.receiveWebhook'].path;
    return {
      ...{ name, bot, link, problem: row.listenProblem ?? row.sendProblem },
      settings: isAdmin(actor) ? settings : {},
      webhook:
        isAdmin(actor) && name === 'whatsapp' ? { url: url ?? null, verifyToken: verifyToken() } : null,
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
    const row = await context.commit(async (tx, record) => {
      // Another bot knows none of the old one's chats.
      await tx.delete(channels).where(and(eq(channels.name, name), ne(channels.botId, bot.id)));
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
        for (const account of await tx.delete(accounts).where(eq(accounts.channel, name)).returning())
          also({ type: 'channel.unpaired', actor: context.actor, ...unpaired(account) });
        await tx.delete(channels).where(eq(channels.name, name));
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
      await context.commit(async (tx, record) => {
        const note = { cause: randomUUID(), spans: [plain('This is a test. Drover reaches you here.')] };
        await enqueue(tx, { channel: name, accountId, chatId, chatKind, isLoud: true }, note);
        record({ data: naming(name) });
      });
      parts.ring(name);
      return { ok: true };
    },

    'channels.verifyWebhook'(input) {
      if (sameSecret(input['hub.verify_token'], verifyToken()))
        return { body: Readable.from([input['hub.challenge']]) };
      throw new DroverError(
        'forbidden',
        'This is not the verify token.',
        'Copy it from Settings → Messengers.',
      );
    },

    async 'channels.receiveWebhook'(_, context) {
      const setup = setupOf(parts, await findChannel(db, 'whatsapp'));
      const signature = context.header('x-hub-signature-256');
      const body = signature && (await readBody(context.body));
      if (!body || !setup?.tokens.appSecret || !isSigned(body, signature, setup.tokens.appSecret))
        throw new DroverError(
          'forbidden',
          "The webhook's signature is not right.",
          "Connect WhatsApp with this app's secret.",
        );
      const { arrivals, bounces } = readDelivery(jsonOf(body), setup.settings.phoneNumberId ?? '');
      for (const { messageId, failure } of bounces) await bounce(parts, 'whatsapp', messageId, failure);
      await take('whatsapp', arrivals);
      if (bounces.length > 0) parts.ring('whatsapp');
      return { ok: true };
    },
  };
}
