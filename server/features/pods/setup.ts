// A pod's set-up. It runs in a terminal of the host, so it goes on while the server is away.
import { join } from 'node:path';
import { eq } from 'drizzle-orm';
import { type PodRow, pods } from '@/db/schema';
import { podOfTerminal, podTerminal } from '@/lib/contracts/pods';
import { DroverError } from '@/lib/errors';
import { SYSTEM } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import { storable } from '../../platform/events';
import { apart } from '../../platform/isolation/scope';
import { TERMINAL_ENV } from '../../platform/login-env';
import { createPatientQueue } from '../../platform/patient-queue';
import { readLog } from '../../platform/session-log';
import { look, passPodTrouble } from './looking';
import type { Parts } from './parts';
import { RUN_SETUP, uploadScript } from './setup-script';
import { about, findPod, modelsOf, podNamed, presentPod } from './store';
import { waitFor } from './waiting';

export interface Setup {
  handlers: Handlers<'pods.setUp' | 'pods.setupLog'>;
  /** Stores the outcome of a pod's set-up, if that has ended unseen. */
  settleSoon(podId: string): void;
}

export function createSetup(parts: Parts): Setup {
  const { db, events, host, config, ssh, secrets, inTurn } = parts;
  const queue = createPatientQueue(parts.stopping);

  async function whyItFailed(podId: string): Promise<string> {
    const { lines } = await host
      .request('screen', { sessionId: podTerminal(podId) })
      .catch(() => ({ lines: [] }));
    const said = lines.findLast(
      (line) => line.trim() && !/^(Shared c|C)onnection to \S+ closed\.$/.test(line),
    );
    return storable(said ?? 'It was cut short.');
  }

  /** Stores the outcome of one that has ended. */
  async function settle(pod: PodRow | undefined): Promise<void> {
    if (pod?.setup !== 'running') return;
    const state = await host.request('describe', { sessionId: podTerminal(pod.id) });
    const isThis = state?.run === pod.setupRun;
    if (isThis && state.status === 'running') return;
    const hasExited = isThis && state.status === 'exited' && !state.killed;
    const problem = !hasExited
      ? 'It was cut short.'
      : state.exitCode === 0
        ? null
        : await whyItFailed(pod.id);
    if (!problem) await look(parts, pod).catch(passPodTrouble);
    await events.commit(async (tx, record) => {
      await tx
        .update(pods)
        .set({ setup: problem ? 'failed' : 'done' })
        .where(eq(pods.id, pod.id));
      record({ type: 'pod.setup_ended', actor: SYSTEM, ...about(pod.id, { problem }) });
    });
  }

  const settleSoon = (id: string): void =>
    queue.add(() => apart(() => inTurn(id, async () => settle(await podNamed(db, id)))));
  host.changes.subscribe(({ state }) => {
    const id = podOfTerminal(state.sessionId);
    if (id && state.status !== 'running') settleSoon(id);
  });

  async function begin(id: string, context: Context): Promise<void> {
    await settle(await findPod(db, id));
    const pod = await findPod(db, id);
    if (pod.setup === 'running') return context.nothingChanged();
    await ssh.run(pod, uploadScript(pod));
    const { argv, cwd, env } = await ssh.terminal(pod, RUN_SETUP);
    const [sessionId, run] = [podTerminal(id), pod.setupRun + 1];
    // One that a killed server had started, and not yet stored.
    await host.request('kill', { sessionId });
    await host.request('start', {
      ...{ sessionId, run, argv, cwd, env: { ...env, ...TERMINAL_ENV }, cols: 120, rows: 30 },
      ...{ theme: 'dark', hints: {}, logLimitBytes: config.logLimitBytes },
    });
    await context.commit(async (tx, record) => {
      await tx.update(pods).set({ setup: 'running', setupRun: run }).where(eq(pods.id, id));
      record(about(id));
    });
  }

  const handlers: Setup['handlers'] = {
    async 'pods.setUp'({ id, waitSeconds: seconds }, context) {
      await inTurn(id, () => begin(id, context));
      const patience = { seconds, signal: context.signal };
      const pod = await waitFor(
        parts,
        patience,
        () => findPod(db, id),
        ({ setup }) => setup !== 'running',
      );
      if (seconds === 0 || pod.setup !== 'failed') return presentPod(pod, await modelsOf(db, id), secrets);
      const hint = `\`drover pods setup-log ${id}\` shows all of it. Set-up is safe to repeat.`;
      throw new DroverError('pod_unavailable', `The set-up of ${id} failed: ${await whyItFailed(id)}`, hint);
    },

    async 'pods.setupLog'({ id }) {
      await findPod(db, id);
      return { body: readLog(join(config.paths.sessions, podTerminal(id))) };
    },
  };
  return { handlers, settleSoon };
}
