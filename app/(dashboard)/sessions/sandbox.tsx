// Choosing a sandbox for new work, and the mark of a session that has one.
import { Box } from 'lucide-react';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { Select } from '@/app/ui/fields';
import { Badge } from '@/app/ui/text';
import type { Sandbox } from '@/lib/sandbox';

const CONFINED = 'It can write only to its workspace, and sees no other project.';

interface SelectProps {
  value: Sandbox;
  onChange: (sandbox: Sandbox) => void;
  id?: string;
  className?: string;
}

export function SandboxSelect({ onChange, ...rest }: SelectProps): ReactNode {
  return (
    <Select label="Sandbox" icon={Box} onChange={(level) => onChange(level as Sandbox)} {...rest}>
      <option value="off">No sandbox</option>
      <option value="on">Sandbox</option>
      <option value="noNetwork">No network</option>
    </Select>
  );
}

export function SandboxNote({ sandbox, isAgent }: { sandbox: Sandbox; isAgent: boolean }): ReactNode {
  if (sandbox === 'off') return null;
  const isCutOff = sandbox === 'noNetwork';
  return (
    <p className={classes('text-xs', isCutOff && isAgent ? 'text-attention' : 'text-muted')}>
      {isCutOff && isAgent
        ? 'With no network, an agent cannot reach its model. This suits commands and shells.'
        : `${CONFINED}${isCutOff ? ' It has no network.' : ''}`}
    </p>
  );
}

export function SandboxBadge({ sandbox }: { sandbox: Sandbox }): ReactNode {
  if (sandbox === 'off') return null;
  return (
    <span className="flex shrink-0" title={CONFINED}>
      <Badge>{sandbox === 'on' ? 'Sandbox' : 'Sandbox, no network'}</Badge>
    </span>
  );
}
