// What an extension has printed. It follows the end unless the reader has scrolled up.
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { Loaded, Nothing } from '@/app/ui/states';
import type { LogLine } from '@/lib/contracts/extensions';

const INKS: Record<LogLine['from'], string> = {
  stdout: '',
  stderr: 'text-danger',
  drover: 'text-muted italic',
};
/** Scroll positions are rounded. */
const NEAR_PX = 8;

function Lines({ name, lines }: { name: string; lines: LogLine[] }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const follows = useRef(true);
  useLayoutEffect(() => {
    if (follows.current) box.current?.scrollTo({ top: box.current.scrollHeight });
  }, [lines]);
  return (
    <div
      ref={box}
      role="log"
      aria-label={`Log of ${name}`}
      tabIndex={0}
      onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
        follows.current = scrollHeight - scrollTop - clientHeight < NEAR_PX;
      }}
      className="max-h-72 overflow-y-auto rounded-md border bg-sunken px-2.5 py-1.5 font-mono text-xs leading-5"
    >
      {lines.map(({ at, from, text }, index) => (
        <p key={index} className="flex gap-3">
          <time dateTime={at} className="shrink-0 text-muted max-sm:hidden">
            {new Date(at).toLocaleTimeString([], { hourCycle: 'h23' })}
          </time>
          <span className={classes('min-w-0 wrap-anywhere whitespace-pre-wrap', INKS[from])}>{text}</span>
        </p>
      ))}
    </div>
  );
}

export function ExtensionLog({ name }: { name: string }): ReactNode {
  return (
    <Loaded query={useRead('extensions.log', { name }, { refetchInterval: 2000, staleTime: 0 })}>
      {({ items }) =>
        items.length > 0 ? (
          <Lines name={name} lines={items} />
        ) : (
          <Nothing>Nothing since the server started.</Nothing>
        )
      }
    </Loaded>
  );
}
