// Sends a prompt to a model, and shows its answer.
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { Button } from '@/app/ui/button';
import { Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import type { OutputOf } from '@/lib/contracts';
import { count } from '@/lib/format';

export function TestDialog({ id, name }: { id: string; name: string }): ReactNode {
  const [result, setResult] = useState<OutputOf<'pods.test'>>();

  async function send(field: (name: string) => string): Promise<void> {
    setResult(undefined);
    setResult(await api.call('pods.test', { id, name, prompt: field('prompt') }));
  }
  const footer = (busy: boolean): ReactNode => (
    <Button type="submit" variant="primary" busy={busy} className="sm:ml-auto">
      Send
    </Button>
  );

  return (
    <Dialog title={`Test ${name}`} wide>
      <Form onSubmit={send} footer={footer}>
        <Field name="prompt" label="Prompt" required defaultValue="Say hello in one sentence." />
        {result && (
          <div role="status" className="grid grid-cols-1 gap-2 rounded-lg border bg-sunken p-3">
            <p className="wrap-anywhere whitespace-pre-wrap">
              {result.answer.trim() || 'The answer is empty.'}
            </p>
            <p className="text-xs text-muted">
              {result.tokens === null ? 'Answered' : count(result.tokens, 'token')} in{' '}
              {(result.durationMs / 1000).toFixed(1)} s
            </p>
          </div>
        )}
      </Form>
    </Dialog>
  );
}
