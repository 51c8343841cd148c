// What a test has found.
import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '@/app/ui/button';
import { Note } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import type { OutputOf } from '@/lib/contracts';
import type { Finding } from '@/lib/contracts/providers';

type Fix = (baseUrl: string) => void;

export function FindingNote({ finding, fix }: { finding: Finding; fix?: Fix }): ReactNode {
  const { cause, message, hint, said, baseUrl } = finding;
  return (
    <Note
      tone={cause === 'untestable' ? 'info' : 'error'}
      actions={baseUrl && fix && <Button onClick={() => fix(baseUrl)}>Use that address</Button>}
    >
      {message}{' '}
      <span className="text-muted">
        <WithCode text={hint} />
      </span>
      {said && <p className="mt-1 text-xs text-muted">It said: {said}</p>}
    </Note>
  );
}

export function Outcome({ result, fix }: { result: OutputOf<'providers.test'>; fix?: Fix }): ReactNode {
  if (result.problem) return <FindingNote finding={result.problem} fix={fix} />;
  return (
    <p
      role="status"
      className="flex gap-2 rounded-lg border border-good/25 bg-good/6 px-3 py-2 wrap-anywhere"
    >
      <CircleCheck className="mt-0.5 text-good" />
      It works: {result.model} answered in {Math.max(result.durationMs / 1000, 0.1).toFixed(1)} s.
    </p>
  );
}
