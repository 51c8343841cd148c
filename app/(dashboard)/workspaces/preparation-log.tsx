// The log of a workspace's preparation. It follows the end, unless the reader has scrolled up.
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import type { Workspace } from '@/lib/contracts/workspaces';

const POLL_MS = 700;
const NEAR_END_PX = 24;

export function useLog({ id, status }: Workspace): string | undefined {
  const refetchInterval = status === 'preparing' && POLL_MS;
  const { data, error } = useRead('workspaces.log', { id }, { refetchInterval, staleTime: 0 });
  return data?.text ?? (error ? `The log cannot be read: ${error.message}` : undefined);
}

interface LogProps {
  label?: string;
  text?: string;
  className: string;
}

export function PreparationLog({ label = 'Preparation log', text, className }: LogProps): ReactNode {
  const box = useRef<HTMLPreElement>(null);
  const following = useRef(true);
  useLayoutEffect(() => {
    if (following.current) box.current?.scrollTo({ top: box.current.scrollHeight });
  }, [text]);

  return (
    <pre
      ref={box}
      role="log"
      aria-label={label}
      // Its whole text is replaced with each answer, which a screen reader would read out again.
      aria-live="off"
      tabIndex={0}
      onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) =>
        (following.current = scrollHeight - scrollTop - clientHeight < NEAR_END_PX)
      }
      className={classes(
        'overflow-y-auto px-3.5 py-2.5 text-xs leading-5 wrap-anywhere whitespace-pre-wrap text-muted',
        className,
      )}
    >
      {text || 'No output yet.'}
    </pre>
  );
}
