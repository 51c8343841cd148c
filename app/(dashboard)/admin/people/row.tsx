// The line that a user, an invitation and a team each get.
import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Badge } from '@/app/ui/text';

interface RowProps {
  icon: LucideIcon;
  name: string;
  badges?: (string | false)[];
  actions: ReactNode;
  children: ReactNode;
}

export function Row({ icon: Icon, name, badges = [], actions, children }: RowProps): ReactNode {
  return (
    <li aria-label={name} className="flex items-center gap-3 py-2.5 pr-1.5 pl-3.5">
      <Icon className="text-muted" />
      <div className="grid min-w-0 flex-1 grid-cols-1 gap-0.5">
        <p className="flex items-center gap-2">
          <span className="truncate font-medium">{name}</span>
          {badges.map((badge) => badge && <Badge key={badge}>{badge}</Badge>)}
        </p>
        {children}
      </div>
      {actions}
    </li>
  );
}
