// Extensions: packages that an admin installs, each running in a process of its own.
import { join } from 'node:path';
import type { AddedAction } from '@/lib/contracts/extensions';
import type { Platform } from '../../platform';
import type { AreaHandlers, RunAction, Veto } from '../../platform/actions';
import { logFailure } from '../../platform/errors';
import { type AddedAgent, isBuiltInAgent } from '../agents';
import { addedActionHandlers, addedActions } from './added-actions';
import { Chains } from './chains';
import { followRows } from './following';
import { removeAll, STAGING_FOLDER, sweep } from './install/layout';
import { manageHandlers } from './manage';
import type { Parts } from './parts';
import { Registry } from './registry';
import { createVeto } from './vetoes';

export interface Extensions {
  handlers: AreaHandlers<'extensions'>;
  veto: Veto;
  actions(): AddedAction[];
  agents(): AddedAgent[];
  /** From then on their vetoes hold and their agents are known. */
  load(): Promise<void>;
  start(): void;
  /** Once the server is stopping. */
  stop(): Promise<unknown>;
}

/** `run` is first called after `start`. */
export function createExtensions(platform: Platform, run: RunAction): Extensions {
  const { events, config, cluster } = platform;
  const registry = new Registry();
  const parts: Parts = {
    ...{ ...platform, run, root: config.paths.extensions, chains: new Chains() },
    runsHere: () => cluster.firstId === cluster.id,
    announce: () => follower.announce(),
    isAgentTaken: (id, name) =>
      isBuiltInAgent(id) ||
      registry.enabled().some((other) => other.name !== name && other.present().agents.includes(id)),
  };

  const follower = followRows(parts, registry);

  async function load(): Promise<void> {
    await follower.read();
    if (!parts.runsHere()) return;
    await removeAll(join(parts.root, STAGING_FOLDER)).catch(logFailure);
    for (const { home, row } of registry.values()) await sweep(home, row.copy).catch(logFailure);
  }

  function start(): void {
    follower.start();
    events.everywhere.subscribe((event) => {
      parts.chains.note(event);
      for (const extension of registry.values()) extension.wake();
    });
    for (const { supervisor } of registry.values()) void supervisor.settle();
  }

  return {
    load,
    start,
    stop: () => Promise.all(registry.all().map((extension) => extension.stop())),
    veto: createVeto(parts, () => registry.enabled()),
    actions: () => addedActions(registry),
    agents: () =>
      registry
        .all()
        .flatMap(({ row }) => row.declarations.agents.map((agent) => ({ ...agent, enabled: row.enabled }))),
    handlers: {
      ...manageHandlers(parts, registry),
      ...addedActionHandlers(registry),
      'extensions.list': () => ({ items: registry.all().map((one) => one.present()), nextCursor: null }),
      'extensions.log': ({ name }) => ({ items: registry.find(name).log.read(), nextCursor: null }),
    },
  };
}
