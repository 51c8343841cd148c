// The arithmetic of a block of ports: its first half is for programs, and its second for their previews.
import type { PortBlockRow } from '@/db/schema';
import type { PortBlock } from '@/lib/contracts/ports';
import { DroverError } from '@/lib/errors';
import type { PortRange } from '../../platform/config';

export type Block = PortBlockRow;

const sizeOf = ({ slots }: Block): number => 2 * slots.length;

/** The slot of a preview that is for a port, not for a service. */
export const slotFor = (port: number): string => `:${port}`;
export const portInSlot = (slot: string): number | undefined =>
  slot.startsWith(':') ? Number(slot.slice(1)) : undefined;

export function portOf(block: Block | undefined, name: string): number | undefined {
  const index = block?.slots.indexOf(name) ?? -1;
  return block && index >= 0 ? block.first + index : undefined;
}

export function previewPortOf(block: Block | undefined, name: string): number | undefined {
  const port = portOf(block, name);
  return block && port && port + block.slots.length;
}

export const isProgramPort = ({ first, slots }: Block, port: number): boolean =>
  port >= first && port < first + slots.length;

export function presentBlock(block: Block): PortBlock {
  const { workspaceId, first, slots } = block;
  const named = slots.flatMap((slot, index) =>
    slot && !portInSlot(slot) ? [[slot, first + index] as const] : [],
  );
  return { workspaceId, first, last: first + sizeOf(block) - 1, named: Object.fromEntries(named) };
}

/** `seed` says where to start looking, so that another Drover on this machine is unlikely to pick the same. */
export function findFree(
  range: PortRange,
  size: number,
  taken: Block[],
  inUse: Set<number>,
  seed: number,
): number {
  const count = Math.floor((range.last - range.first + 1) / size);
  for (let step = 0; step < count; step++) {
    const first = range.first + ((seed + step) % count) * size;
    const overlaps = (from: number, length: number): boolean => from < first + size && from + length > first;
    if (
      !taken.some((other) => overlaps(other.first, sizeOf(other))) &&
      ![...inUse].some((port) => overlaps(port, 1))
    )
      return first;
  }
  throw new DroverError(
    'limit_reached',
    `There is no free block of ${size} ports left in ${range.first}-${range.last}.`,
    'Archive a workspace, or start Drover with a wider --port-range.',
  );
}

/** Gives each of `names` a slot. None moves, and another loses its slot only when no empty one is left. */
export function withSlots(
  block: Block,
  names: string[],
  keep: (slot: string) => boolean,
  inUse: Set<number>,
): Block {
  const slots = [...block.slots];
  for (const name of names.filter((one) => !slots.includes(one))) {
    const usable = [...slots.keys()].filter((index) => {
      const slot = slots[index] ?? '';
      const needed = slot !== '' && (names.includes(slot) || keep(slot));
      return !needed && (portInSlot(name) !== undefined || !inUse.has(block.first + index));
    });
    // Services fill it from the bottom, so that their ports are next to each other.
    if (portInSlot(name)) usable.reverse();
    const index = usable.find((one) => slots[one] === '') ?? usable[0];
    if (index === undefined) {
      throw new DroverError(
        'limit_reached',
        `A workspace has ${slots.length} ports for its services, named ports and previews, and none is left for ${name.replace(':', 'port ')}.`,
        'Set `port = false` on services that do not listen, or end a server that is not needed.',
      );
    }
    slots[index] = name;
  }
  return { ...block, slots };
}
