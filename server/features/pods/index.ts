// Model pods: GPU machines that are reached by ssh, whose models become providers.
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { logFailure } from '../../platform/errors';
import { apart } from '../../platform/isolation/scope';
import { createPatientQueue } from '../../platform/patient-queue';
import { createTurns } from '../../platform/turns';
import type { Lender } from '../providers';
import { createLender } from './lending';
import { machineHandlers } from './machines';
import { modelHandlers } from './models';
import type { Parts } from './parts';
import { createSetup } from './setup';
import { createSsh } from './ssh/client';
import { createSecrets, ownPods } from './store';
import { createTunnels } from './tunnels';
import { usingHandlers } from './using';
import { createWatch } from './watch';

/** After these, a tunnel of any node may lead nowhere. */
const ENDS_TUNNELS = /^pod\.(updated|trusted|deleted|cleared|model_(failed|stopped))$/;

export interface Pods {
  handlers: AreaHandlers<'pods'>;
  lender: Lender;
}

export function createPods(platform: Platform): Pods {
  const { events, host, deriveKey } = platform;
  const ssh = createSsh(platform);
  const tunnels = createTunnels(platform, ssh);
  const parts: Parts = {
    ...platform,
    ssh,
    tunnels,
    secrets: createSecrets(deriveKey),
    inTurn: createTurns(),
  };
  const watch = createWatch(parts);
  const setup = createSetup(parts);

  const queue = createPatientQueue(platform.stopping);
  const tidy = (): void => void apart(tunnels.tidy).catch(logFailure);
  const takeUp = (): void =>
    queue.add(async () => {
      for (const { id } of await ownPods(platform)) {
        setup.settleSoon(id);
        watch(id);
      }
    });
  host.caughtUp.subscribe(() => (tidy(), takeUp()));
  events.everywhere.subscribe(({ type }) => {
    if (ENDS_TUNNELS.test(type)) tidy();
    if (type === 'node.removed') takeUp();
  });

  return {
    lender: createLender(parts),
    handlers: {
      ...machineHandlers(parts),
      ...setup.handlers,
      ...modelHandlers(parts, watch),
      ...usingHandlers(parts),
    },
  };
}
