'use client';
// A workspace's services, or their editor. That, and whose log is shown, are part of the address.
import dynamic from 'next/dynamic';
import { useParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useCan } from '@/app/client/permissions';
import { useWorkspace } from '@/app/client/queries';
import { PageTitle } from '@/app/ui/page-title';
import { ServicesView } from '../../../services/services-view';

const Editor = dynamic(async () => (await import('../../../services/editor/editor')).Editor, { ssr: false });

export default function ServicesPage(): ReactNode {
  const { workspace } = useWorkspace(useParams<{ id: string }>().id);
  const [query, setQuery] = useAddressQuery();
  const editing = useCan()('projects:write') && query.has('edit');
  return (
    <div key={String(editing)} className="relative min-h-0 flex-1 overflow-y-auto [container-type:size]">
      <PageTitle title="Services" />
      {workspace &&
        (editing ? (
          <Editor workspace={workspace} close={() => setQuery({ edit: '' })} />
        ) : (
          <ServicesView
            workspace={workspace}
            chosen={query.get('service') ?? ''}
            choose={(service) => setQuery({ service })}
            edit={() => setQuery({ edit: '1' })}
          />
        ))}
    </div>
  );
}
