// Pods and their models in the database, and their secrets.
import { asc, eq } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type PodModelRow, podModels, type PodRow, pods } from '@/db/schema';
import { type Pod, type PodModel, podProvider, podTerminal } from '@/lib/contracts/pods';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { NewEvent } from '../../platform/events';
import { createSealer } from '../../platform/sealed';
import type { DeriveKey } from '../../platform/secrets';
import { fingerprintOf } from './ssh/host-key';
import { flagsIn } from './vllm/arguments';

export interface Secrets {
  seal(podId: string, kind: 'key' | 'token', text: string): string;
  /** Undefined if there is none, or it was sealed with another secret. */
  keyOf(pod: PodRow): string | undefined;
  tokenOf(pod: PodRow): string | undefined;
  /** For masking. */
  allOf(pod: PodRow): string[];
}

export function createSecrets(deriveKey: DeriveKey): Secrets {
  const sealer = createSealer(deriveKey, 'pods');
  // A node without the shared key must still start the chats that use no pod.
  const open = (sealed: string | null, label: string): string | undefined => sealer.peek(sealed ?? '', label);
  const keyOf: Secrets['keyOf'] = ({ id, sealedKey }) => open(sealedKey, `${id} key`);
  const tokenOf: Secrets['tokenOf'] = ({ id, sealedHfToken }) => open(sealedHfToken, `${id} token`);
  return {
    ...{ keyOf, tokenOf },
    seal: (podId, kind, text) => sealer.seal(text, `${podId} ${kind}`),
    allOf: (pod) => [keyOf(pod), tokenOf(pod)].filter((secret) => secret !== undefined),
  };
}

export const isLive = ({ status }: PodModelRow): boolean => status === 'starting' || status === 'running';
const callsTools = ({ args }: PodModelRow): boolean => flagsIn(args).has('--enable-auto-tool-choice');

/** A pod's events are for admins. */
export const about = (pod: string, data: object = {}): Pick<NewEvent, 'ownerId' | 'data'> => ({
  ownerId: null,
  data: { pod, ...data },
});

/** Those that this node looks after. */
export async function ownPods({ db, cluster }: Platform): Promise<PodRow[]> {
  const all = await db.select().from(pods);
  const owners = await Promise.all(all.map(({ id }) => cluster.nodeOf('pod', id)));
  return all.filter((_, at) => owners[at] === cluster.id);
}

export async function podNamed(db: Queryable, id: string): Promise<PodRow | undefined> {
  return (await db.select().from(pods).where(eq(pods.id, id)))[0];
}

export async function findPod(db: Queryable, id: string): Promise<PodRow> {
  const pod = await podNamed(db, id);
  if (pod) return pod;
  throw new DroverError('not_found', `There is no pod ${id}.`, '`drover pods list` shows them.');
}

/** Of every pod, unless one is named. */
export function modelsOf(db: Queryable, podId?: string): Promise<PodModelRow[]> {
  return db
    .select()
    .from(podModels)
    .where(podId === undefined ? undefined : eq(podModels.podId, podId))
    .orderBy(asc(podModels.createdAt), asc(podModels.name));
}

export async function findModel(db: Queryable, id: string, name: string): Promise<[PodRow, PodModelRow]> {
  const [pod, all] = await Promise.all([findPod(db, id), modelsOf(db, id)]);
  const model = all.find((one) => one.name === name);
  if (model) return [pod, model];
  const hint = all.length > 0 ? `It has ${all.map((one) => one.name).join(', ')}.` : 'It has none.';
  throw new DroverError('not_found', `The pod ${id} has no model ${name}.`, hint);
}

export function presentModel(row: PodModelRow): PodModel {
  return {
    ...row,
    chatModel: `${podProvider(row.podId)}/${row.name}`,
    callsTools: callsTools(row),
    contextTokens: row.contextLength,
    createdAt: row.createdAt.toISOString(),
  };
}

export function presentPod(row: PodRow, models: PodModelRow[], secrets: Secrets): Pod {
  return {
    ...row,
    fingerprint: row.hostKey && fingerprintOf(row.hostKey),
    terminalId: row.setupRun > 0 ? podTerminal(row.id) : null,
    hfToken: secrets.tokenOf(row) ? 'stored' : row.sealedHfToken ? 'unreadable' : 'none',
    models: models.filter(({ podId }) => podId === row.id).map(presentModel),
    checkedAt: row.checkedAt?.toISOString() ?? null,
  };
}
