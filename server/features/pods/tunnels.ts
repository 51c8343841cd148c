// This node's SSH tunnels, one for each model in use. The host runs them as services, so they outlive the server
// and come back when they drop. A file for each keeps its local port, which running agents rely on.
import { createHash, randomInt } from 'node:crypto';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PodModelRow, PodRow } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { writePrivateFile } from '../../platform/files';
import type { ServicePlan, ServiceState } from '../../platform/host-client';
import type { Program } from '../../platform/isolation/programs';
import { createTurns } from '../../platform/turns';
import type { Ssh } from './ssh/client';
import { sshFailure } from './ssh/failure';
import { isLive, modelsOf, podNamed } from './store';

/** Below the ports that the system gives to outgoing connections, which could take one while its tunnel is down. */
const PORTS = [10_300, 11_200] as const;
/** Above ssh's own time to connect. */
const OPEN_MS = 25_000;
const POLL_MS = 40;
const SUFFIX = '.tunnel';

export interface Tunnels {
  /** Where this node reaches the model once its tunnel is open. */
  addressOf(model: PodModelRow): Promise<string>;
  /** Resolves with the address once ssh is in and listens, or rejects with why it is not. */
  open(pod: PodRow, model: PodModelRow): Promise<string>;
  /** Whether the pod's sshd has refused to forward. */
  isForbidden(model: PodModelRow): Promise<boolean>;
  /** Closes those of models that are gone, and moves those of pods whose address has changed. */
  tidy(): Promise<void>;
}

interface Kept {
  port: number;
  /** A hash of what it was last started with. */
  route: string;
}

const serviceOf = (modelId: string): string => `service-tunnel-${modelId}`;
const addressAt = (port: number): string => `http://127.0.0.1:${port}`;
const routeOf = ({ ssh, hostKey }: PodRow): string =>
  createHash('sha256').update(`${ssh}\n${hostKey}`).digest('hex');

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(false));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
}

function planFor(model: PodModelRow, port: number, program: Program): ServicePlan {
  return {
    ...{ name: `${model.podId}/${model.name}`, feedId: 'services-tunnels', after: [], secrets: [] },
    ...{ port, otherPorts: [], maxRestarts: Number.MAX_SAFE_INTEGER },
    ready: { check: {}, exit: false, timeoutMs: OPEN_MS },
    launch: {
      ...{ ...program, sessionId: serviceOf(model.id), run: 1, cols: 400, rows: 24 },
      ...{ theme: 'dark', hints: {}, logLimitBytes: 1024 * 1024 },
    },
  };
}

export function createTunnels({ cluster, db, host }: Platform, ssh: Ssh): Tunnels {
  const inTurn = createTurns();
  const opening = new Map<string, Promise<string>>();
  const fileOf = (modelId: string): string => join(ssh.dir, modelId + SUFFIX);
  const stateOf = (modelId: string): Promise<ServiceState | null> =>
    host.request('describeService', { id: serviceOf(modelId) });
  const stop = (modelId: string): Promise<null> =>
    host.request('stopServices', { ids: [serviceOf(modelId)] });

  async function keptIds(): Promise<string[]> {
    const names = await readdir(ssh.dir).catch(() => []);
    return names.flatMap((name) => (name.endsWith(SUFFIX) ? name.slice(0, -SUFFIX.length) : []));
  }

  async function read(modelId: string): Promise<Kept | undefined> {
    const [port, route = ''] = (await readFile(fileOf(modelId), 'utf8').catch(() => '')).split(' ');
    return Number(port) > 0 ? { port: Number(port), route } : undefined;
  }

  const write = (modelId: string, { port, route }: Kept): Promise<void> =>
    writePrivateFile(fileOf(modelId), `${port} ${route}`);

  /** Its port, or a new one if it has none or that is `lost`. */
  function reserve(modelId: string, lost?: number): Promise<Kept> {
    return inTurn('ports', async () => {
      const kept = await read(modelId);
      if (kept && kept.port !== lost) return kept;
      const taken = await Promise.all((await keptIds()).map(async (id) => (await read(id))?.port));
      for (let tries = 0; tries < 1000; tries++) {
        const fresh = { port: randomInt(...PORTS), route: '' };
        if (taken.includes(fresh.port) || !(await isFree(fresh.port))) continue;
        await mkdir(ssh.dir, { recursive: true, mode: 0o700 });
        await write(modelId, fresh);
        return fresh;
      }
      throw new DroverError(
        'limit_reached',
        `No port from ${PORTS.join(' to ')} is free for a tunnel.`,
        'Free one.',
      );
    });
  }

  async function restart(pod: PodRow, model: PodModelRow, old: number): Promise<number> {
    await stop(model.id);
    const { port } = await reserve(model.id, (await isFree(old)) ? undefined : old);
    const plan = planFor(model, port, await ssh.tunnel(pod, port, model.port));
    await host.request('startServices', { plans: [plan] });
    await write(model.id, { port, route: routeOf(pod) });
    return port;
  }

  async function open(pod: PodRow, model: PodModelRow): Promise<string> {
    const [kept, before] = await Promise.all([reserve(model.id), stateOf(model.id)]);
    const isUp = before?.active && before.status === 'ready' && kept.route === routeOf(pod);
    if (isUp) return addressAt(kept.port);
    // Also one that waits for its next try: that may be half a minute away.
    const port = await restart(pod, model, kept.port);
    let state: ServiceState | null;
    do {
      await sleep(POLL_MS);
      state = await stateOf(model.id);
    } while (state?.active && state.status === 'starting' && state.restarts === 0);
    if (state?.status === 'ready') return addressAt(port);
    // The host keeps trying only for a tunnel that has worked, which a running agent may be waiting for.
    if (!before?.active) await stop(model.id);
    throw sshFailure(
      cluster.self.name,
      pod.id,
      state?.lastLines.join('\n') || (state?.active ? 'timed out' : (state?.message ?? '')),
    );
  }

  async function tidyOne(id: string, model: PodModelRow | undefined): Promise<void> {
    const [pod, kept] = await Promise.all([model && podNamed(db, model.podId), read(id)]);
    if (pod && model && isLive(model)) {
      if (kept && kept.route !== routeOf(pod) && (await stateOf(id))?.active)
        await restart(pod, model, kept.port);
      return;
    }
    await stop(id);
    await host.request('remove', { sessionId: serviceOf(id) });
    await rm(fileOf(id), { force: true });
  }

  return {
    addressOf: async (model) => addressAt((await reserve(model.id)).port),

    open(pod, model) {
      // Many chats at once share one try, and do not each wait for their own.
      const key = `${model.id} ${routeOf(pod)}`;
      const shared =
        opening.get(key) ?? inTurn(model.id, () => open(pod, model)).finally(() => opening.delete(key));
      opening.set(key, shared);
      return shared;
    },

    async isForbidden({ id }) {
      const { lines } = await host.request('screen', { sessionId: serviceOf(id) });
      return lines.findLast(Boolean)?.includes('administratively prohibited') ?? false;
    },

    async tidy() {
      const ids = await keptIds();
      const models = ids.length > 0 ? await modelsOf(db) : [];
      await Promise.all(
        ids.map((id) =>
          inTurn(id, () =>
            tidyOne(
              id,
              models.find((model) => model.id === id),
            ),
          ),
        ),
      );
    },
  };
}
