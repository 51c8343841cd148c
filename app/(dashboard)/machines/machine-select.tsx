// The choice of a machine, which shows only when there are several.
import { Server } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useMachines } from '@/app/client/machines';
import { Select } from '@/app/ui/fields';

interface MachineChoice {
  /** Undefined with one machine. */
  node: string | undefined;
  select: ReactNode;
}

/** It starts at the machine that serves the page. */
export function useMachineChoice(label = 'Machine'): MachineChoice {
  const machines = useMachines();
  const [wanted, setWanted] = useState<string>();
  const node = (machines.find(({ id }) => id === wanted) ?? machines.find(({ isThis }) => isThis))?.id;
  const select = node && (
    <Select label={label} icon={Server} value={node} onChange={setWanted}>
      {machines.map(({ id, name, online }) => (
        <option key={id} value={id} disabled={!online}>
          {online ? name : `${name} (offline)`}
        </option>
      ))}
    </Select>
  );
  return { node, select };
}
