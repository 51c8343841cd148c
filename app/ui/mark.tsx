// A state in a word or two, with an icon so that colour is not its only sign.
import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { classes } from './classes';

const INKS = { plain: 'text-muted', good: 'text-good', attention: 'text-attention', danger: 'text-danger' };

export interface MarkProps {
  icon: LucideIcon;
  tone: keyof typeof INKS;
  text: string;
}

export function Mark({ icon: Icon, tone, text }: MarkProps): ReactNode {
  return (
    <span className={classes('flex min-w-0 gap-1 text-xs wrap-anywhere', INKS[tone])}>
      <Icon className="mt-px size-3.5" />
      {text}
    </span>
  );
}
