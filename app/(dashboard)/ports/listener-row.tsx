// One port that something listens on: what it is, who started it, and the way to its preview.
import { AppWindow, TriangleAlert } from 'lucide-react';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useMachine } from '@/app/client/machines';
import { useCan } from '@/app/client/permissions';
import { useSessions, useWorkspaces } from '@/app/client/queries';
import { WorkButton } from '@/app/ui/work-button';
import type { Listener } from '@/lib/contracts/ports';
import { previewAddress } from '../services/services';

export function ListenerRow({ listener }: { listener: Listener }): ReactNode {
  const { port, addresses, exposed, pid, program, workspaceId: id, name, sessionId, previewUrl } = listener;
  const router = useRouter();
  const session = useSessions().data?.find((each) => each.id === sessionId);
  const projectId = useWorkspaces().data?.find((each) => each.id === id)?.projectId;
  const mayPreview = useCan()('sessions:write', projectId) || previewUrl !== null;
  const machine = useMachine(listener.nodeId);
  // A workspace's card names its machine.
  const facts = [!id && machine?.name, name && program, pid !== null && `pid ${pid}`, addresses.join(', ')];

  async function preview(workspaceId: string): Promise<void> {
    if (!previewUrl) await change('ports.preview', { id: workspaceId, port });
    router.push(previewAddress(workspaceId, String(port)));
  }

  return (
    <li aria-label={`Port ${port}`} className="flex min-h-13 items-center gap-3 py-2 pr-2.5 pl-3.5">
      <code className="w-11 shrink-0 self-start font-medium">{port}</code>
      <div className="min-w-0 flex-1 wrap-anywhere">
        <p>
          <span className="font-medium">{name ?? program ?? 'Another user’s program'}</span>
          {sessionId && (
            <span className="text-muted">
              , started by{' '}
              <Link
                href={`/sessions/${sessionId}`}
                prefetch={false}
                className="text-ink underline decoration-line-strong underline-offset-3 hover:decoration-ink"
              >
                {session?.name ?? 'a session'}
              </Link>
            </span>
          )}
        </p>
        <p className="text-xs text-muted">{facts.filter(Boolean).join(' · ')}</p>
        {exposed && (
          <p className={`mt-0.5 flex gap-1.5 text-xs ${id ? 'text-attention' : 'text-muted'}`}>
            <TriangleAlert className="mt-px size-3.5" />
            {id
              ? 'Exposed: other machines can reach it with no login. Have it listen on 127.0.0.1.'
              : 'Exposed'}
          </p>
        )}
      </div>
      {id && mayPreview && (
        <WorkButton icon={AppWindow} aria-label={`Preview port ${port}`} work={() => preview(id)}>
          <span className="max-sm:hidden">Preview</span>
        </WorkButton>
      )}
    </li>
  );
}
