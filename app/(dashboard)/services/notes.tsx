// What there is to say about services: mistakes in their files, why one was guessed, and why one failed.
import { CircleHelp, FileSearch, ShieldAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useProject } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Note } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import type { Service } from '@/lib/contracts/services';
import type { Problem } from '@/lib/contracts/workspaces';
import { askToTrust } from '../projects/project-actions';

export function Problems({ problems }: { problems: Problem[] }): ReactNode {
  return problems.map(({ message, hint }, index) => (
    <Note key={index} tone="warning">
      <WithCode text={message} /> <span className="text-muted">{hint && <WithCode text={hint} />}</span>
    </Note>
  ));
}

export function TrustNote({ projectId }: { projectId: string }): ReactNode {
  const project = useProject(projectId);
  const mayTrust = useCan()('own', projectId);
  if (!project || project.trusted) return null;
  return (
    <Note
      icon={ShieldAlert}
      actions={mayTrust && <Button onClick={() => askToTrust(project)}>Trust…</Button>}
    >
      This project is not trusted, so its services do not start.{' '}
      <span className="text-muted">Their commands come from its own files.</span>
    </Note>
  );
}

export function Evidence({ guess }: { guess: Service['guess'] }): ReactNode {
  if (!guess) return null;
  return (
    <ul aria-label="Evidence" className="grid grid-cols-1 gap-0.5 text-xs wrap-anywhere text-muted">
      {guess.evidence.map(({ file, text }, index) => (
        <li key={index} className="flex gap-1.5">
          <FileSearch className="mt-px size-3.5" />
          <span className="min-w-0">
            <span className="font-medium">{file}</span>: <WithCode text={text} />
          </span>
        </li>
      ))}
      {guess.doubt && (
        <li className="flex gap-1.5 text-attention">
          <CircleHelp className="mt-px size-3.5" />
          <span className="min-w-0">
            <span className="font-medium">Uncertain.</span> <WithCode text={guess.doubt} />
          </span>
        </li>
      )}
    </ul>
  );
}

/** Wrapped, these would push the error itself out of sight. */
const STACK_FRAME = /^\s+(at|from) /;

export function LastLines({ service: { name, lastLines } }: { service: Service }): ReactNode {
  if (lastLines.length === 0) return null;
  return (
    // Reversed, so that it starts scrolled to its end, where the cause usually is.
    <div
      role="group"
      aria-label={`Last output of ${name}`}
      tabIndex={0}
      className="relative flex max-h-56 flex-col-reverse overflow-y-auto rounded-md border bg-sunken"
    >
      <pre className="px-3 py-2 text-xs leading-5 wrap-anywhere whitespace-pre-wrap">
        {lastLines.map((line, index) => (
          <span
            key={index}
            className={
              STACK_FRAME.test(line)
                ? 'block overflow-hidden text-ellipsis whitespace-pre text-muted'
                : 'block'
            }
          >
            {line}
          </span>
        ))}
      </pre>
    </div>
  );
}
