// The machines of this Drover, as the socket tells of them. With only one, the page says nothing of machines.
import { create } from 'zustand';
import type { NodeState } from '@/lib/contracts/nodes';
import { hasCode } from './api';

/** A machine's return is announced, so asking is only for one that came back without having been missed. */
const OFFLINE_RETRY_MS = 20_000;

export const machineStore = create<{ machines: NodeState[] }>(() => ({ machines: [] }));

/** Gives whether anything has changed. */
export function setMachines(all: NodeState[]): boolean {
  const machines = all.length > 1 ? all : [];
  const isNew = JSON.stringify(machines) !== JSON.stringify(machineStore.getState().machines);
  if (isNew) machineStore.setState({ machines });
  return isNew;
}

/** Oldest first, and empty when there is only one. */
export function useMachines(): NodeState[] {
  return machineStore(({ machines }) => machines);
}

export function useMachine(id: string | null | undefined): NodeState | undefined {
  return useMachines().find((machine) => machine.id === id);
}

export function useIsOffline(id: string | null | undefined): boolean {
  return useMachine(id)?.online === false;
}

/** Gives such as "shop on beta", since two machines may have projects of one name. */
export function useNameOnMachine(): (thing: { name: string; nodeId: string }) => string {
  const machines = useMachines();
  return ({ name, nodeId }) => {
    const machine = machines.find(({ id }) => id === nodeId);
    return machine ? `${name} on ${machine.name}` : name;
  };
}

/** How long to wait before asking again after that error. */
export function pauseAfter(error: unknown, usualMs: number): number {
  const isKnown = machineStore.getState().machines.some(({ online }) => !online);
  return isKnown && hasCode(error, 'node_offline') ? OFFLINE_RETRY_MS : usualMs;
}
