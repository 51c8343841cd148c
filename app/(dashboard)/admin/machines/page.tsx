'use client';
// The machines of this Drover, and how to add another.
import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Dialog, openDialog } from '@/app/ui/dialog';
import { Section } from '@/app/ui/page-frame';
import { Loaded, Note } from '@/app/ui/states';
import { useShowing } from '../../inbox/showing';
import { AdminFrame } from '../frame';
import { POLL } from '../overview/poll';
import { AddingSteps } from './adding-steps';
import { MachineCard } from './machine-card';

export default function MachinesPage(): ReactNode {
  const query = useRead('nodes.list', {}, POLL);
  const nodes = query.data?.items ?? [];
  const isAlone = nodes.length === 1;
  const steps = <AddingSteps nodes={nodes} />;
  const openSteps = (): void =>
    openDialog(
      <Dialog title="Add a machine" wide>
        {steps}
      </Dialog>,
    );
  useShowing('/admin/machines');

  return (
    <AdminFrame
      tab="Machines"
      actions={
        nodes.length > 1 && (
          <Button variant="primary" icon={Plus} onClick={openSteps}>
            Add a machine
          </Button>
        )
      }
    >
      {query.data && query.error && (
        <Note tone="warning">These figures may be out of date. {query.error.message}</Note>
      )}
      <Loaded query={query}>
        {() => (
          <ul aria-label="Machines" className="grid grid-cols-1 gap-3">
            {nodes.map((node) => (
              <MachineCard key={node.id} node={node} isAlone={isAlone} />
            ))}
          </ul>
        )}
      </Loaded>
      {isAlone && (
        <Section title="Add another machine">
          <div className="card p-4">{steps}</div>
        </Section>
      )}
    </AdminFrame>
  );
}
