// The options that most work does without, folded away.
import type { ReactNode } from 'react';
import { useProject, useRead } from '@/app/client/queries';
import { Field, Labelled, Select } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import { LIMITS } from '@/lib/limits';
import { labelsIn } from '../../machines/labels';
import { SandboxNote, SandboxSelect } from '../../sessions/sandbox';
import { LabelsField } from './labels-field';
import { COMMAND, type WishProps } from './wish';

const SANDBOXES = { off: '', on: 'a sandbox', noNetwork: 'no network' };

function BaseSelect({ projectId, wish, onChange }: WishProps & { projectId: string }): ReactNode {
  const id = useProject(projectId)?.mainWorkspaceId ?? '';
  const branches = useRead('git.branches', { id }, { enabled: id !== '', staleTime: 0 }).data?.items ?? [];
  const names = new Set([wish.base, ...branches.filter(({ isRemote }) => !isRemote).map(({ name }) => name)]);
  return (
    <Labelled label="Base">
      {(link) => (
        <Select {...link} label="Base" value={wish.base} onChange={(base) => onChange({ base })}>
          <option value="">Current branch</option>
          {[...names].filter(Boolean).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </Select>
      )}
    </Labelled>
  );
}

function NumberFields({ wish, onChange }: WishProps): ReactNode {
  return (
    <>
      <Field
        label="Priority"
        help="A higher one starts first."
        type="number"
        min={-LIMITS.taskPriority}
        max={LIMITS.taskPriority}
        value={wish.priority}
        onChange={({ target }) => onChange({ priority: target.value })}
      />
      <Field
        label="Retries"
        help="Fresh starts after failing."
        type="number"
        min={0}
        max={LIMITS.taskRetries}
        value={wish.retries}
        onChange={({ target }) => onChange({ retries: target.value })}
      />
    </>
  );
}

type Option = 'base' | 'sandbox' | 'numbers' | 'labels';

interface MoreOptionsProps extends WishProps {
  projectId: string;
  /** What this kind of work does not take. */
  without?: Option[];
  /** What is set among `children`. */
  notes?: (string | false)[];
  children?: ReactNode;
}

/** Its title names what is set, since that is remembered while it is folded away. */
export function MoreOptions({
  projectId,
  without = [],
  notes = [],
  children,
  ...props
}: MoreOptionsProps): ReactNode {
  const { agent, base, sandbox = 'off', priority, retries, labels } = props.wish;
  const has = (option: Option): boolean => !without.includes(option);
  const set = [
    has('base') && base && `base ${base}`,
    has('sandbox') && SANDBOXES[sandbox],
    has('numbers') && Number(priority) !== 0 && `priority ${priority}`,
    has('numbers') && Number(retries) !== 0 && `retries ${retries}`,
    has('labels') && labels?.trim() && `labels ${labelsIn(labels).join(' ')}`,
    ...notes,
  ].filter(Boolean);
  return (
    <Fold title={set.length > 0 ? `More options: ${set.join(', ')}` : 'More options'}>
      <div className="grid grid-cols-2 gap-3 *:odd:last:col-span-2">
        {has('numbers') && <NumberFields {...props} />}
        {has('base') && <BaseSelect projectId={projectId} {...props} />}
        {has('sandbox') && (
          <Labelled label="Sandbox">
            {(link) => (
              <SandboxSelect {...link} value={sandbox} onChange={(to) => props.onChange({ sandbox: to })} />
            )}
          </Labelled>
        )}
      </div>
      {has('sandbox') && <SandboxNote sandbox={sandbox} isAgent={agent !== COMMAND} />}
      {has('labels') && <LabelsField {...props} />}
      {children}
    </Fold>
  );
}

export function PathsField({
  value,
  onChange,
}: {
  value: string;
  onChange: (text: string) => void;
}): ReactNode {
  return (
    <Field
      label="Owned paths"
      placeholder="src/cart, docs/*.md"
      help="Tasks that own the same path take turns. An edit outside them is flagged."
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}
