'use client';
// The operator's page: what needs a look, how the machine fares, and what runs for whom.
import { OctagonX, Pause } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Loaded, Note } from '@/app/ui/states';
import { WorkButton } from '@/app/ui/work-button';
import { useMachineChoice } from '../machines/machine-select';
import { AdminFrame } from './frame';
import { Alerts } from './overview/alerts';
import { EveryonesSessions } from './overview/everyones-sessions';
import { Machine } from './overview/machine';
import { POLL } from './overview/poll';
import { askToStopAll } from './overview/stop-all';

export default function OverviewPage(): ReactNode {
  const { node, select } = useMachineChoice();
  const overview = useRead('admin.overview', { node }, POLL);
  const { data, error } = overview;
  return (
    <AdminFrame
      tab="Overview"
      wide
      actions={
        <>
          {select}
          <Button icon={OctagonX} onClick={askToStopAll}>
            Stop all
          </Button>
        </>
      }
    >
      {data && error && <Note tone="warning">These figures may be out of date. {error.message}</Note>}
      {data?.paused && (
        <Note
          tone="warning"
          icon={Pause}
          actions={<WorkButton work={() => change('admin.resume', {})}>Resume tasks</WorkButton>}
        >
          Everyone’s tasks are paused. <span className="text-muted">None starts or lands.</span>
        </Note>
      )}
      <Loaded query={overview}>{(now) => <Machine now={now} node={node} />}</Loaded>
      {(data ?? node) && (
        <>
          <Alerts />
          <EveryonesSessions />
        </>
      )}
    </AdminFrame>
  );
}
