// The one press in a workspace's header that runs its app and shows it, or stops it.
import { Play, CircleStop } from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { WorkButton } from '@/app/ui/work-button';
import type { Workspace } from '@/lib/contracts/workspaces';
import { isAuto, isDone, isPreviewable, useServices } from './services';
import { useRun } from './use-run';

export function RunButton({ workspace }: { workspace: Workspace }): ReactNode {
  const router = useRouter();
  const services = useServices(workspace.id).data?.items ?? [];
  const show = (): void =>
    router.push(`/workspaces/${workspace.id}/${services.some(isPreviewable) ? 'preview' : 'services'}`);
  const run = useRun(workspace, show);
  if (!run || services.length === 0) return null;

  // What is uncertain is shown with its doubt, and not started.
  const start = async (): Promise<unknown> => (services.some(isAuto) ? run.start() : show());
  const { label, ...rest } = services.some((each) => each.active && !isDone(each))
    ? { label: 'Stop', icon: CircleStop, title: 'Stop all services', work: () => run.stop() }
    : { label: 'Run', icon: Play, title: 'Run this workspace’s services', work: start };
  return (
    <>
      <WorkButton {...rest} className="max-md:hidden">
        {label}
      </WorkButton>
      <WorkButton {...rest} variant="ghost" aria-label={label} className="w-control md:hidden" />
    </>
  );
}
