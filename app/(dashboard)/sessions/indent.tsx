// Sets a child's row in from its parent's.
import { CornerDownRight } from 'lucide-react';
import type { ReactNode } from 'react';

const STEP_REM = 0.875;

export function Indent({ depth }: { depth: number }): ReactNode {
  if (depth === 0) return null;
  return (
    <CornerDownRight
      role="img"
      aria-label="Child session"
      style={{ marginLeft: `${(depth - 1) * STEP_REM}rem` }}
      className="-mr-1 size-3.5 text-muted"
    />
  );
}
