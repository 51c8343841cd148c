'use client';
// GPU machines, and the models that run on them.
import { Cpu, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { EmptyState, Loaded } from '@/app/ui/states';
import { useShowing } from '../../inbox/showing';
import { AdminFrame } from '../frame';
import { PodCard } from './pod-card';
import { PodDialog } from './pod-dialog';

/** The progress of a model that starts is no event. */
const STARTING_POLL_MS = 3000;

export default function PodsPage(): ReactNode {
  const pods = useRead('pods.list', {}, { staleTime: 0 });
  const isStarting = pods.data?.items.some(({ models }) =>
    models.some(({ status }) => status === 'starting'),
  );
  useRead('pods.list', {}, { refetchInterval: isStarting ? STARTING_POLL_MS : false });
  useShowing('/admin/pods');
  const add = (
    <Button variant="primary" icon={Plus} onClick={() => openDialog(<PodDialog />)}>
      Add a pod
    </Button>
  );

  return (
    <AdminFrame tab="Pods" actions={pods.data?.items.length ? add : undefined}>
      <Loaded query={pods}>
        {({ items }) =>
          items.length > 0 ? (
            items.map((pod) => <PodCard key={pod.id} pod={pod} />)
          ) : (
            <EmptyState
              icon={Cpu}
              title="No pods yet"
              text="A pod is a GPU machine that you can reach by SSH. Drover runs your own models there with vLLM, for everyone’s chats and tasks."
            >
              {add}
            </EmptyState>
          )
        }
      </Loaded>
    </AdminFrame>
  );
}
