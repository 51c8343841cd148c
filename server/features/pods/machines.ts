// Registering, changing and forgetting pods, and confirming their host keys.
import { asc, eq, sql } from 'drizzle-orm';
import { type PodRow, pods } from '@/db/schema';
import { joinWords } from '@/lib/command-words';
import type { ParsedInputOf } from '@/lib/contracts';
import { type Pod, podProvider, podTerminal } from '@/lib/contracts/pods';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Handlers } from '../../platform/actions';
import { cleanKey, dropDefaults, hasProvider } from '../providers';
import { look, passPodTrouble } from './looking';
import { stopOnPod } from './models';
import type { Parts } from './parts';
import { parseSshCommand, sshWords } from './ssh/command';
import { fingerprintOf, isFingerprintOf } from './ssh/host-key';
import { about, findPod, modelsOf, presentPod } from './store';
import { refuseToken } from './vllm/arguments';

type Name = 'list' | 'get' | 'create' | 'update' | 'delete' | 'fingerprint' | 'trust' | 'check';
type Settings = Pick<PodRow, 'ssh' | 'sealedHfToken' | 'cacheDir' | 'mountCommand' | 'vllmVersion'>;

const BLANK: Settings = {
  ssh: '',
  sealedHfToken: null,
  cacheDir: null,
  mountCommand: null,
  vllmVersion: null,
};
/** Shorter than any token, and masking it would hide ordinary words. */
const LEAST_TOKEN_CHARS = 8;

export function machineHandlers(parts: Parts): Handlers<`pods.${Name}`> {
  const { db, host, ssh, secrets, inTurn } = parts;
  const present = async (id: string): Promise<Pod> =>
    presentPod(await findPod(db, id), await modelsOf(db, id), secrets);

  function settingsFrom({ id, ...given }: ParsedInputOf<'pods.update'>, old: Settings): Settings {
    const token = cleanKey(given.hfToken ?? '');
    if (token && token.length < LEAST_TOKEN_CHARS)
      throw new DroverError(
        'invalid_input',
        'The token is too short.',
        'Copy all of it. It begins with hf_.',
      );
    for (const text of [given.ssh, given.mountCommand]) refuseToken(text ?? '', 'the command');
    const pick = (field: 'cacheDir' | 'mountCommand' | 'vllmVersion'): string | null =>
      given[field] === undefined ? old[field] : given[field]?.replaceAll('\r\n', '\n') || null;
    const settings = {
      ssh: given.ssh === undefined ? old.ssh : joinWords(sshWords(parseSshCommand(given.ssh))),
      sealedHfToken: token
        ? secrets.seal(id, 'token', token)
        : given.hfToken === null
          ? null
          : old.sealedHfToken,
      ...{ cacheDir: pick('cacheDir'), mountCommand: pick('mountCommand'), vllmVersion: pick('vllmVersion') },
    };
    if (settings.cacheDir || !settings.mountCommand) return settings;
    const hint = 'Give the folder of the model cache, on the volume that the command mounts.';
    throw new DroverError('invalid_input', 'There is a mount command, but no folder for the cache.', hint);
  }

  /** After a change that may have mended it. */
  async function lookAgain(id: string): Promise<Pod> {
    const pod = await findPod(db, id);
    if (pod.hostKey) await look(parts, pod).catch(passPodTrouble);
    return present(id);
  }

  return {
    async 'pods.list'() {
      const [rows, models] = await Promise.all([db.select().from(pods).orderBy(asc(pods.id)), modelsOf(db)]);
      return { items: rows.map((row) => presentPod(row, models, secrets)), nextCursor: null };
    },

    'pods.get': ({ id }) => present(id),

    async 'pods.create'({ name: id, ...given }, context) {
      const settings = settingsFrom({ id, ...given }, BLANK);
      const taken = (what: string): DroverError =>
        new DroverError('conflict', `There is a ${what} already.`, 'Choose another name.');
      return context.commit(async (tx, record) => {
        await tx.execute(sql`lock table ${pods} in share row exclusive mode`);
        if (await hasProvider(tx, podProvider(id))) throw taken(`provider ${podProvider(id)}`);
        const [row] = await tx
          .insert(pods)
          .values({ id, nodeId: parts.cluster.id, ...settings })
          .onConflictDoNothing()
          .returning();
        if (!row) throw taken(`pod ${id}`);
        if ((await tx.$count(pods)) > LIMITS.pods)
          throw new DroverError('limit_reached', `There can be ${LIMITS.pods} pods at most.`, 'Remove one.');
        record(about(id, { ssh: row.ssh }));
        return presentPod(row, [], secrets);
      });
    },

    'pods.update': ({ id, ...given }, context) =>
      inTurn(id, async () => {
        const old = await findPod(db, id);
        const settings = settingsFrom({ id, ...given }, old);
        await context.commit(async (tx, record) => {
          await tx.update(pods).set(settings).where(eq(pods.id, id));
          record(about(id, { changed: Object.keys(given), ssh: settings.ssh }));
        });
        return settings.ssh === old.ssh ? present(id) : lookAgain(id);
      }),

    'pods.delete': ({ id, force }, context) =>
      inTurn(id, async () => {
        await stopOnPod(parts, await findPod(db, id), await modelsOf(db, id), force);
        await host.request('remove', { sessionId: podTerminal(id) });
        await context.commit(async (tx, record) => {
          await tx.delete(pods).where(eq(pods.id, id));
          await dropDefaults(tx, podProvider(id));
          record(about(id));
        });
        await ssh.forget(id);
        return { ok: true as const };
      }),

    async 'pods.fingerprint'({ id }) {
      const pod = await findPod(db, id);
      const key = await ssh.offeredKey(pod);
      return { type: key.split(' ')[0] ?? '', fingerprint: fingerprintOf(key), trusted: key === pod.hostKey };
    },

    'pods.trust': ({ id, fingerprint }, context) =>
      inTurn(id, async () => {
        const hostKey = await ssh.offeredKey(await findPod(db, id));
        if (!isFingerprintOf(hostKey, fingerprint))
          throw new DroverError(
            'conflict',
            `The pod ${id} shows another fingerprint: ${fingerprintOf(hostKey)} (${hostKey.split(' ')[0]}).`,
            "Compare it with that of the same type in the vendor's console. If they differ, this is not your machine.",
          );
        await context.commit(async (tx, record) => {
          await tx.update(pods).set({ hostKey }).where(eq(pods.id, id));
          record(about(id, { fingerprint: fingerprintOf(hostKey) }));
        });
        return lookAgain(id);
      }),

    'pods.check': ({ id }) =>
      inTurn(id, async () => {
        await look(parts, await findPod(db, id));
        return present(id);
      }),
  };
}
