'use client';
// Small pieces of text: badges, keys, ages and commands to copy.
import { Copy } from 'lucide-react';
import { useSyncExternalStore, type ReactNode } from 'react';
import { toast } from 'sonner';
import { formatAge } from '@/lib/format';
import { copyText } from '../client/clipboard';
import { IconButton } from './button';

export function Badge({ children }: { children: ReactNode }): ReactNode {
  return (
    <span className="max-w-40 shrink-0 truncate rounded-full border px-2 text-xs leading-5 text-muted">
      {children}
    </span>
  );
}

export function Kbd({ children }: { children: ReactNode }): ReactNode {
  return (
    <kbd className="rounded border px-1.5 font-sans text-[11px] leading-4.5 whitespace-nowrap text-muted">
      {children}
    </kbd>
  );
}

export function everySecond(notify: () => void): () => void {
  const timer = setInterval(notify, 1000);
  return () => clearInterval(timer);
}

/** Renders again only when its text changes. */
export function Age({ since, suffix = '' }: { since: string; suffix?: string }): ReactNode {
  const age = useSyncExternalStore(
    everySecond,
    () => formatAge(since, Date.now()),
    () => '',
  );
  return (
    <time
      dateTime={since}
      title={new Date(since).toLocaleString()}
      className="whitespace-nowrap tabular-nums"
    >
      {age}
      {suffix}
    </time>
  );
}

/** The server's messages put commands between backticks. */
export function WithCode({ text }: { text: string }): ReactNode {
  return text.split(/`(.+?)`(?!\w)/s).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <code key={index} className="text-xs">
        {part}
      </code>
    ),
  );
}

export function copyAndTell(text: string): void {
  void copyText(text).then((copied) => {
    if (copied) toast('Copied');
    else toast.error('The browser did not allow copying.', { description: 'Select the text and copy it.' });
  });
}

export function CopyableCommand({ command, label }: { command: string; label?: string }): ReactNode {
  return (
    <span className="inline-flex max-w-full items-center rounded-md border bg-sunken pl-2.5">
      <code className="min-w-0 py-1 text-xs wrap-anywhere">{command}</code>
      <IconButton icon={Copy} label={label ?? `Copy ${command}`} onClick={() => copyAndTell(command)} />
    </span>
  );
}
