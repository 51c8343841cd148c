// One line of a settings card: what it is on the left, its control on the right.
import type { ReactNode } from 'react';

interface SettingRowProps {
  title: string;
  text?: ReactNode;
  icon?: ReactNode;
  children?: ReactNode;
}

export function SettingRow({ title, text, icon, children }: SettingRowProps): ReactNode {
  return (
    <li className="flex min-h-13 flex-wrap items-center gap-x-4 gap-y-2 px-4 py-2.5">
      <div className="flex min-w-0 flex-1 basis-36 items-center gap-3">
        {icon}
        <div className="min-w-0 wrap-anywhere">
          <p className="font-medium">{title}</p>
          {text && <p className="text-xs text-muted">{text}</p>}
        </div>
      </div>
      {children}
    </li>
  );
}
