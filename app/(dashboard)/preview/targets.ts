// What a preview can show: a workspace's services, and whatever else listens in it.
import type { Listener } from '@/lib/contracts/ports';
import type { Service } from '@/lib/contracts/services';
import { isAuto, isPreviewable } from '../services/services';

export interface Target {
  /** A name, or else a port: as saved addresses have it. */
  key: string;
  label: string;
  port: number | null;
  /** Null while there is nothing to show. */
  origin: string | null;
  /** Undefined for a port that no service has. */
  service?: Service;
}

const FRONT_END = /^(web|app|front|client|site|ui|www)/i;

export function targetsOf(services: Service[], listeners: Listener[]): Target[] {
  const own = services.filter(isPreviewable).map((service) => ({
    key: service.name,
    label: service.name,
    port: service.port,
    origin: service.status === 'ready' ? service.previewUrl : null,
    service,
  }));
  const others = listeners
    .filter(({ port }) => !own.some((target) => target.port === port))
    .map(({ port, name, program, previewUrl }) => ({
      key: String(port),
      label: `${port} · ${name ?? program ?? 'unknown'}`,
      port,
      origin: previewUrl,
    }));
  return [...own, ...others];
}

export function findTarget(targets: Target[], wanted: string | undefined): Target | undefined {
  return targets.find(({ key, port }) => key === wanted || (port !== null && String(port) === wanted));
}

/** Services come in dependency order, so among equals the last is the one that people look at. */
export function likeliest(targets: Target[]): Target | undefined {
  const score = ({ service }: Target): number =>
    service ? 1 + Number(FRONT_END.test(service.name)) + 2 * Number(isAuto(service) || service.active) : 0;
  const best = Math.max(...targets.map(score));
  return best > 0 ? targets.findLast((target) => score(target) === best) : targets[0];
}
