// Looks at a pod, and brings its rows in step with what runs there. Call all of this in the pod's turn.
import { eq } from 'drizzle-orm';
import { type PodModelRow, podModels, type PodRow, pods } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { SYSTEM } from '../../platform/access';
import { storable } from '../../platform/events';
import type { Parts } from './parts';
import { surveyScript } from './scripts';
import { about, isLive, modelsOf } from './store';
import { readSurvey, type Survey } from './survey';
import { describeModel, isHealthy } from './vllm/api';
import { errorIn, progressIn } from './vllm/log';

const LOST = 'It is no longer on the pod, which may have been restarted.';
const FORBIDDEN =
  "The pod's sshd refuses tunnels. Set AllowTcpForwarding to yes or local in its sshd_config.";
const NO_KEY =
  'Its key cannot be read, since the secret of the data folder has changed. Stop it and start it again.';
const SILENT = 'It runs, but does not answer.';

type Change = Partial<Pick<PodModelRow, 'status' | 'message' | 'contextLength'>>;

export const isPodTrouble = (error: unknown): error is DroverError =>
  error instanceof DroverError && ['pod_unavailable', 'command_not_found'].includes(error.code);
export const inFull = ({ message, hint }: DroverError): string => storable(`${message} ${hint ?? ''}`.trim());

export async function changeModel({ events }: Parts, model: PodModelRow, change: Change): Promise<void> {
  const { status = model.status, message = null } = change;
  if (status === model.status && message === model.message) return;
  await events.commit(async (tx, record) => {
    await tx
      .update(podModels)
      .set({ ...change, message })
      .where(eq(podModels.id, model.id));
    if (status === model.status) return;
    const [type, problem] =
      status === 'running' ? ['pod.model_ready' as const] : ['pod.model_failed' as const, message];
    record({ type, actor: SYSTEM, ...about(model.podId, { model: model.name, problem }) });
  });
}

async function noteReach(
  { events }: Parts,
  pod: PodRow,
  problem: string | null,
  found?: Survey,
): Promise<void> {
  await events.commit(async (tx, record) => {
    const seen = found && { gpus: found.gpus, vllm: found.vllm, checkedAt: new Date() };
    await tx
      .update(pods)
      .set({ problem, ...seen })
      .where(eq(pods.id, pod.id));
    if ((problem === null) === (pod.problem === null)) return;
    const models = (await modelsOf(tx, pod.id)).filter(isLive).length;
    record({ type: 'pod.reach_changed', actor: SYSTEM, ...about(pod.id, { problem, models }) });
  });
}

async function judge(
  { tunnels, secrets }: Parts,
  pod: PodRow,
  model: PodModelRow,
  found: Survey,
): Promise<Change> {
  const { state = 'gone', log = [] } = found.models.get(model.id) ?? {};
  if (state === 'gone') return { status: 'lost', message: LOST };
  if (state !== 'alive') return { status: 'failed', message: errorIn(log, state, secrets.allOf(pod)) };
  const key = secrets.keyOf(pod);
  if (!key) return { message: NO_KEY };
  const address = await tunnels.open(pod, model);
  if (await isHealthy(address)) {
    if (model.status === 'running') return {};
    const served = await describeModel(address, key, model.name);
    if (served) return { status: 'running', ...served };
  } else if (await tunnels.isForbidden(model)) return { message: FORBIDDEN };
  return { message: model.status === 'running' ? SILENT : progressIn(log, secrets.allOf(pod)) };
}

/** A pod that cannot be reached keeps its models: they may well be running. */
export async function look(parts: Parts, pod: PodRow): Promise<Survey> {
  const live = (await modelsOf(parts.db, pod.id)).filter(isLive);
  try {
    const found = readSurvey(pod.id, await parts.ssh.run(pod, surveyScript(live.map(({ id }) => id))));
    for (const model of live) await changeModel(parts, model, await judge(parts, pod, model, found));
    await noteReach(parts, pod, null, found);
    return found;
  } catch (error) {
    if (isPodTrouble(error)) await noteReach(parts, pod, inFull(error));
    throw error;
  }
}

/** While all is well, the tunnels alone tell that, and no new connection is made. */
export async function isAllWell({ tunnels }: Parts, pod: PodRow, live: PodModelRow[]): Promise<boolean> {
  if (pod.problem || live.some(({ status, message }) => status !== 'running' || message)) return false;
  const checks = live.map((model) => tunnels.open(pod, model).then(isHealthy, () => false));
  return (await Promise.all(checks)).every(Boolean);
}

export function passPodTrouble(error: unknown): void {
  if (!isPodTrouble(error)) throw error;
}
