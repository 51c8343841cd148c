// Checks of MCP servers: running them, and what they found.
import { CircleCheck, CircleDashed, HeartPulse, LoaderCircle } from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import { create } from 'zustand';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { Button } from '@/app/ui/button';
import { Age } from '@/app/ui/text';
import { showError } from '@/app/ui/toast';
import type { KitMcpServer } from '@/lib/contracts/kit';
import { Problems } from './problems';
import { ProjectId } from './rows';

/** Outside any row, since a check goes on after the dialog that began it has closed. */
const useChecking = create<{ names: string[] }>(() => ({ names: [] }));

/** One at a time: each may start a program. */
export async function checkServers(wanted: string[], projectId: string | undefined): Promise<void> {
  useChecking.setState(({ names }) => ({ names: [...names, ...wanted] }));
  for (const name of wanted) {
    await change('mcpServers.check', { name, projectId }).catch(showError);
    useChecking.setState(({ names }) => ({ names: names.toSpliced(names.indexOf(name), 1) }));
  }
}

export function CheckButton({ name }: { name: string }): ReactNode {
  const projectId = useContext(ProjectId);
  const isChecking = useChecking(({ names }) => names.includes(name));
  if (!useCan()('kit:write')) return null;
  return (
    <Button icon={HeartPulse} busy={isChecking} onClick={() => void checkServers([name], projectId)}>
      Check
    </Button>
  );
}

const LINE = 'flex gap-1.5 text-xs text-muted [&>svg]:mt-px';

function Outcome({ server: { name, check, problems } }: { server: KitMcpServer }): ReactNode {
  const isChecking = useChecking(({ names }) => names.includes(name));
  if (isChecking || !check || check.outcome === 'misconfigured') {
    // What is misconfigured is among the row's problems, for as long as it is so.
    if (!isChecking && problems.some(({ level }) => level === 'error')) return null;
    return (
      <p className={LINE}>
        {isChecking ? (
          <LoaderCircle className="size-3.5 animate-spin" />
        ) : (
          <CircleDashed className="size-3.5" />
        )}
        {isChecking ? 'Checking…' : 'Not checked yet'}
      </p>
    );
  }
  const { outcome, message, hint = '', output, checkedAt } = check;
  if (outcome === 'ok') {
    return (
      <p className={LINE}>
        <CircleCheck className="size-3.5 text-good" />
        <span>
          {message} {hint} Checked <Age since={checkedAt} suffix=" ago" />.
        </span>
      </p>
    );
  }
  return (
    <>
      <Problems problems={[{ level: 'error', message, hint }]} />
      {output && (
        <pre
          tabIndex={0}
          className="max-h-32 overflow-y-auto rounded-md border bg-sunken px-2.5 py-1.5 text-xs wrap-anywhere whitespace-pre-wrap"
        >
          {output}
        </pre>
      )}
    </>
  );
}

export function CheckOutcome({ server }: { server: KitMcpServer }): ReactNode {
  return (
    <div role="status" className="grid grid-cols-1 gap-1.5 empty:hidden">
      <Outcome server={server} />
    </div>
  );
}
