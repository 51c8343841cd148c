// The labels that a machine must have to take a piece of work.
import { useState, type ReactNode } from 'react';
import { useMachines } from '@/app/client/machines';
import { Field } from '@/app/ui/fields';
import { someOf } from '@/lib/format';
import type { WishProps } from './wish';

/** With one machine it shows only for work that has labels already, so that they can be taken off. */
export function LabelsField({ wish: { labels = '' }, onChange }: WishProps): ReactNode {
  const machines = useMachines();
  const [hadLabels] = useState(labels !== '');
  if (machines.length === 0 && !hadLabels) return null;
  const known = [...new Set(machines.flatMap((machine) => machine.labels))].sort();
  const inUse = known.length > 0 ? `In use: ${someOf(known, 12)}.` : 'An admin gives machines their labels.';
  return (
    <Field
      label="Machine labels"
      placeholder="Any machine"
      help={`Only a machine that has them all takes it. ${inUse}`}
      value={labels}
      onChange={({ target }) => onChange({ labels: target.value })}
    />
  );
}
