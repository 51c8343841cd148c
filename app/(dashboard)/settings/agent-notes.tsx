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

export function MissingAgent({ agent, forChat }: { agent: Agent; forChat?: boolean }): ReactNode {
  const installHint = (forChat && agent.chat?.installHint) || agent.installHint;
  const what = forChat && agent.installed ? `The adapter that ${agent.name} needs for a chat` : agent.name;
  return (
    <Note actions={<CheckAgainButton />}>
      <p>{what} is not installed on the server, or not on your login shell’s PATH.</p>
      {installHint && (
        <p className="mt-1.5">
          <CopyableCommand command={installHint} />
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
