// A form's field for one file of this device.
import type { ReactNode } from 'react';
import { Labelled } from './fields';

interface FileFieldProps {
  label: string;
  help?: string;
  required?: boolean;
  onChange: (file: File | undefined) => void;
}

export function FileField({ label, help, required, onChange }: FileFieldProps): ReactNode {
  return (
    <Labelled label={label} help={help}>
      {(link) => (
        <input
          {...link}
          type="file"
          required={required}
          onChange={(event) => onChange(event.target.files?.[0])}
          className="min-w-0 rounded-md text-muted file:mr-3 file:h-control file:rounded-md file:border file:border-line-strong file:bg-raised file:px-3 file:font-medium file:text-ink"
        />
      )}
    </Labelled>
  );
}
