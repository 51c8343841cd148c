// Chooses the GPUs and the port of a model.
import type { Gpu } from '@/lib/contracts/pods';
import { DroverError } from '@/lib/errors';
import { count } from '@/lib/format';
import type { Layout } from './presets';
import type { Recipe } from './recipe';

/** Not 8000, which a vendor's image often uses for a vLLM of its own. */
const FIRST_PORT = 8101;
const PORT_SPREAD = 1800;

/** What a model that runs or starts has been given. One that starts has not filled it yet. */
export interface Claim {
  name: string;
  gpus: number[];
  memoryShare: number;
}

export interface Placement {
  layout: Layout;
  gpus: number[];
}

const holdersOf = (gpu: Gpu, claims: Claim[]): Claim[] =>
  claims.filter(({ gpus }) => gpus.includes(gpu.index));
const gib = (mib: number): string => `${Math.round(mib / 102.4) / 10} GiB`;

/** vLLM does not start unless its whole share of a GPU is free. */
function freeShare(gpu: Gpu, claims: Claim[]): number {
  const claimed = holdersOf(gpu, claims).reduce((sum, { memoryShare }) => sum + memoryShare, 0);
  return Math.max(0, 1 - Math.max(claimed, gpu.totalMib ? gpu.usedMib / gpu.totalMib : 0));
}

function gpusFor({ count, needGib, share }: Layout, gpus: Gpu[], claims: Claim[]): number[] | undefined {
  const fitting = gpus
    .filter((gpu) => freeShare(gpu, claims) >= share - 1e-9 && share * gpu.totalMib >= needGib * 1024)
    // The smallest and fullest first, which leaves the most room for the next model.
    .sort(
      (a, b) => a.totalMib - b.totalMib || freeShare(a, claims) - freeShare(b, claims) || a.index - b.index,
    );
  const alike = [...Map.groupBy(fitting, ({ name }) => name).values()].find((group) => group.length >= count);
  return alike
    ?.slice(0, count)
    .map(({ index }) => index)
    .sort((a, b) => a - b);
}

export function place(layouts: Layout[], gpus: Gpu[], claims: Claim[]): Placement | undefined {
  for (const layout of layouts) {
    const chosen = gpusFor(layout, gpus, claims);
    if (chosen) return { layout, gpus: chosen };
  }
  return undefined;
}

/** The least for each number of GPUs, as the size of the card. */
export function needsOf(layouts: Layout[]): string {
  return [...Map.groupBy(layouts, (layout) => layout.count)]
    .sort(([a], [b]) => a - b)
    .map(([gpus, all]) => {
      const least = Math.min(...all.map(({ needGib, share }) => needGib / share));
      return count(gpus, 'GPU') + (least ? ` of ${gib(least * 1024)}` : '');
    })
    .join(', or ');
}

export function doesNotFit({ name, layouts, hint }: Recipe, gpus: Gpu[], claims: Claim[]): DroverError {
  const percent = Math.round(100 * Math.min(...layouts.map(({ share }) => share)));
  const has = gpus.map((gpu) => {
    const holders = holdersOf(gpu, claims).map((claim) => claim.name);
    const free = gpu.totalMib
      ? `${gib(freeShare(gpu, claims) * gpu.totalMib)} of ${gib(gpu.totalMib)} free`
      : 'memory of unknown size';
    return `GPU ${gpu.index} (${gpu.name}) has ${free}${holders.length > 0 ? ` beside ${holders.join(' and ')}` : ''}`;
  });
  const wouldFit = place(
    layouts,
    gpus.map((gpu) => ({ ...gpu, usedMib: 0 })),
    [],
  );
  return new DroverError(
    'conflict',
    `${name} does not fit. It needs ${needsOf(layouts)}, of one kind and ${percent}% free. ${has.join('; ') || 'The pod has no GPU'}.`,
    wouldFit
      ? 'Stop what uses the GPUs, or give it a smaller share with --gpu-memory-utilization.'
      : `Use a pod with more memory. ${hint}`,
  );
}

/**
 * A model that loads does not listen yet. So each registration counts from a port of its own, in case another
 * Drover uses the same machine.
 */
export function freePort(registeredMs: number, taken: number[]): number {
  let port = FIRST_PORT + (registeredMs % PORT_SPREAD);
  while (taken.includes(port)) port++;
  return port;
}
