// A session's state as an icon. The shapes differ as well as the colours.
import {
  Circle,
  CircleCheck,
  CircleDot,
  CircleX,
  CloudOff,
  LoaderCircle,
  Unplug,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { Session } from '@/lib/contracts/sessions';
import { stateLabel, stateOf, type SessionState } from './session-state';

const LOOKS: Record<SessionState, [LucideIcon, string]> = {
  waiting: [CircleDot, 'fill-attention-fill/40 text-attention'],
  lost: [Unplug, 'text-attention'],
  failed: [CircleX, 'text-danger'],
  working: [LoaderCircle, 'animate-spin text-accent-ink [animation-duration:1.6s]'],
  idle: [Circle, 'text-good'],
  unreachable: [CloudOff, 'text-muted'],
  exited: [CircleCheck, 'text-muted'],
};

export function StateIcon({ session }: { session: Session }): ReactNode {
  const [Icon, look] = LOOKS[stateOf(session)];
  return (
    <span role="img" aria-label={stateLabel(session)} title={stateLabel(session)} className="flex shrink-0">
      <Icon className={classes('size-3.5 stroke-[2.25]', look)} />
    </span>
  );
}
