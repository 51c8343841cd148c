// The choice of a base, in a dialog.
import type { ReactNode } from 'react';
import { BaseNote } from '../base-note';
import { RefPicker } from '../ref-picker';

interface BaseFieldProps {
  workspaceId: string;
  base: string;
  onChange: (base: string) => void;
}

export function BaseField(props: BaseFieldProps): ReactNode {
  return (
    <div className="grid grid-cols-1 gap-1.5">
      <span className="font-medium">Base</span>
      <RefPicker label="Base" workspaceId={props.workspaceId} value={props.base} onChange={props.onChange} />
      <BaseNote {...props} />
    </div>
  );
}
