// What to do about an agent that is missing or wrongly declared.
import { useMutation } from '@tanstack/react-query';
import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { useMachine } from '@/app/client/machines';
import { queryClient } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Note } from '@/app/ui/states';
import { CopyableCommand } from '@/app/ui/text';
import { showError } from '@/app/ui/toast';
import type { Agent } from '@/lib/contracts/agents';

interface OnMachine {
  nodeId?: string;
}

export function CheckAgainButton({ nodeId }: OnMachine): ReactNode {
  const node = useMachine(nodeId)?.id;
  const check = useMutation({
    mutationFn: () => api.call('agents.list', { refresh: true, node }),
    onSuccess: (list) => queryClient.setQueryData(['agents.list', { node }], list),
    onError: showError,
  });
  return (
    <Button icon={RefreshCw} busy={check.isPending} onClick={() => check.mutate()}>
      Check again
    </Button>
  );
}

export function MissingAgent({
  agent,
  forChat,
  nodeId,
}: { agent: Agent; forChat?: boolean } & OnMachine): ReactNode {
  const where = useMachine(nodeId)?.name ?? 'the server';
  const installHint = (forChat && agent.chat?.installHint) || agent.installHint;
  const what = forChat && agent.installed ? `The adapter that ${agent.name} needs for a chat` : agent.name;
  return (
    <Note actions={<CheckAgainButton nodeId={nodeId} />}>
      <p>
        {what} is not installed on {where}, or not on your login shell’s PATH.
      </p>
      {installHint && (
        <p className="mt-1.5">
          <CopyableCommand command={installHint} />
        </p>
      )}
    </Note>
  );
}

export function ConfigProblem({
  configProblem,
  nodeId,
}: { configProblem: string | null } & OnMachine): ReactNode {
  if (!configProblem) return null;
  return (
    <Note tone="warning" actions={<CheckAgainButton nodeId={nodeId} />}>
      <p className="whitespace-pre-wrap">{configProblem}</p>
    </Note>
  );
}
