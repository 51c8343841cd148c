// What to do about an agent that is missing or wrongly declared.
import { useMutation } from '@tanstack/react-query';
import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { queryClient } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Note } from '@/app/ui/states';
import { CopyableCommand } from '@/app/ui/text';
import { showError } from '@/app/ui/toast';
import type { Agent } from '@/lib/contracts/agents';

export function CheckAgainButton(): ReactNode {
  const check = useMutation({
    mutationFn: () => api.call('agents.list', { refresh: true }),
    onSuccess: (list) => queryClient.setQueryData(['agents.list', {}], list),
    onError: showError,
  });
  return (
    <Button icon={RefreshCw} busy={check.isPending} onClick={() => check.mutate()}>
      Check again
    </Button>
  );
}

export function MissingAgent({ agent }: { agent: Agent }): ReactNode {
  return (
    <Note actions={<CheckAgainButton />}>
      <p>{agent.name} is not installed on the server, or not on your login shell’s PATH.</p>
      {agent.installHint && (
        <p className="mt-1.5">
          <CopyableCommand command={agent.installHint} />
        </p>
      )}
    </Note>
  );
}

export function ConfigProblem({ configProblem }: { configProblem: string | null }): ReactNode {
  if (!configProblem) return null;
  return (
    <Note tone="warning" actions={<CheckAgainButton />}>
      <p className="whitespace-pre-wrap">{configProblem}</p>
    </Note>
  );
}
