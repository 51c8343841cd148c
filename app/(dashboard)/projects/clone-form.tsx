// Clones a repository and shows how far git has come. Leaving the form cancels the clone.
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { socket } from '@/app/client/socket';
import { Button } from '@/app/ui/button';
import { DialogFooter } from '@/app/ui/ask';
import { Field, Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import type { InputOf } from '@/lib/contracts';
import type { Progress } from '@/lib/socket-events';

interface CloneFormProps {
  clone: (input: InputOf<'projects.create'>, signal: AbortSignal) => Promise<void>;
  /** The field named `parent`. */
  children: ReactNode;
}

function ProgressBar({ label, percent }: Progress): ReactNode {
  return (
    <div className="grid min-w-0 flex-1 grid-cols-1 gap-1.5 text-xs text-muted">
      <div className="flex justify-between gap-2">
        <span className="truncate">{label}</span>
        {percent !== null && <span className="tabular-nums">{Math.round(percent)}%</span>}
      </div>
      <div
        role="progressbar"
        aria-label="Cloning"
        aria-valuenow={percent ?? undefined}
        className="h-1 rounded-full bg-line"
      >
        <div
          className={
            percent === null
              ? 'h-full animate-pulse rounded-full bg-accent/50'
              : 'h-full rounded-full bg-accent'
          }
          style={{ width: `${percent ?? 100}%` }}
        />
      </div>
    </div>
  );
}

export function CloneForm({ clone, children }: CloneFormProps): ReactNode {
  const [progress, setProgress] = useState<Progress>();
  const [trusted, setTrusted] = useState(false);
  const request = useRef<AbortController>(undefined);
  useEffect(() => () => request.current?.abort(), []);

  async function submit(field: (name: string) => string): Promise<void> {
    // Not randomUUID, which plain http lacks.
    const progressId = crypto.getRandomValues(new Uint32Array(2)).join('-');
    const { signal } = (request.current = new AbortController());
    const follow = (update: Progress): void => {
      if (update.progressId === progressId) setProgress(update);
    };
    socket.on('progress', follow);
    setProgress({ progressId, label: 'Connecting', percent: null });
    try {
      const place = { name: field('name') || undefined, parent: field('parent') || undefined };
      await clone({ gitUrl: field('gitUrl'), progressId, trusted, ...place }, signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      socket.off('progress', follow);
      setProgress(undefined);
    }
  }

  return (
    <Form
      onSubmit={submit}
      footer={(busy) =>
        progress ? (
          <div className="flex items-center gap-4">
            <ProgressBar {...progress} />
            <Button onClick={() => request.current?.abort()}>Cancel clone</Button>
          </div>
        ) : (
          <DialogFooter action="Clone repository" busy={busy} />
        )
      }
    >
      <Field label="Git URL" name="gitUrl" required placeholder="https://example.com/team/app.git" />
      <Field label="Name" name="name" placeholder="The repository’s name" />
      {children}
      <div>
        <div className="-ml-1.5">
          <Switch label="Trust this repository" checked={trusted} onChange={setTrusted} />
        </div>
        <p className="text-xs text-muted">
          Its install scripts and setup commands run for each new workspace only if you trust it. You can
          change this later.
        </p>
      </div>
    </Form>
  );
}
