// Follows vLLM's log of a model.
import { useEffect, useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { Button } from '@/app/ui/button';
import { ErrorNote, Note, Skeleton } from '@/app/ui/states';

const KEPT_LINES = 2000;

interface Reading {
  text?: string;
  error?: unknown;
  hasEnded?: boolean;
}

export function ModelLog({ id, name, isLive }: { id: string; name: string; isLive: boolean }): ReactNode {
  const [{ text, error, hasEnded }, setReading] = useState<Reading>({});
  const [attempt, setAttempt] = useState(0);
  const again = (): void => (setReading({}), setAttempt(attempt + 1));

  useEffect(() => {
    const life = new AbortController();
    const show = (reading: Reading): unknown => life.signal.aborted || setReading(reading);
    async function follow(): Promise<void> {
      const { body } = await api.open('pods.log', { id, name, follow: true }, { signal: life.signal });
      const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
      // A stream that breaks has ended too.
      const next = async (): Promise<string | undefined> =>
        (await reader?.read().catch(() => undefined))?.value;
      let all = '';
      for (let piece: string | undefined = ''; piece !== undefined; piece = await next()) {
        all = (all + piece).split('\n').slice(-KEPT_LINES).join('\n');
        show({ text: all });
      }
      show({ text: all, hasEnded: true });
    }
    follow().catch((failure: unknown) => show({ error: failure }));
    return () => life.abort();
  }, [id, name, attempt]);

  return (
    <div className="grid grid-cols-1 gap-2 px-3.5 pb-3">
      {text !== undefined && (
        // Reversed, so that it stays at its end unless the reader has scrolled away.
        <div
          role="log"
          aria-label={`Log of ${name}`}
          aria-live="off"
          tabIndex={0}
          className="flex max-h-80 flex-col-reverse overflow-y-auto rounded-md border bg-sunken p-2.5"
        >
          <pre className="font-mono text-xs wrap-anywhere whitespace-pre-wrap">{text || 'Nothing yet.'}</pre>
        </div>
      )}
      {text === undefined && (error ? <ErrorNote error={error} retry={again} /> : <Skeleton rows={2} />)}
      {hasEnded && isLive && (
        <Note actions={<Button onClick={again}>Follow again</Button>}>The connection has ended.</Note>
      )}
    </div>
  );
}
