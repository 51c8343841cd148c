'use client';
// A workspace's changes. What is compared, and the chosen file, are part of the address.
import { useParams, useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { PageTitle } from '@/app/ui/page-title';
import { ChangesPanel } from '../../../review/changes-panel';
import { changesAddress, type View, viewIn } from '../../../review/view';

export default function ChangesPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const view = viewIn(useSearchParams());

  // Back returns to the comparison before, and does not walk through every file.
  function show(next: View): void {
    const isSame = next.scope === view.scope && next.ref === view.ref;
    history[isSame ? 'replaceState' : 'pushState'](null, '', changesAddress(id, next));
  }

  return (
    <>
      <PageTitle title="Changes" />
      <ChangesPanel workspaceId={id} view={view} onViewChange={show} />
    </>
  );
}
