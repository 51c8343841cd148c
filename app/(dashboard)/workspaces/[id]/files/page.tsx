'use client';
// A workspace's files. The open file is part of the address.
import { useParams, useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { PageTitle } from '@/app/ui/page-title';
import { FilesPanel } from '../../../files/files-panel';
import { nameOf, shown } from '../../../files/paths';

/** A new entry in the history, so that Back returns to the file or the tree before. */
function navigate(path: string | undefined): void {
  const url = new URL(location.href);
  if (path) url.searchParams.set('path', path);
  else url.searchParams.delete('path');
  if (url.href !== location.href) history.pushState(null, '', url);
}

export default function FilesPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const path = useSearchParams().get('path') || undefined;
  return (
    <>
      <PageTitle title={path ? shown(nameOf(path)) : 'Files'} />
      <h1 className="sr-only">Files</h1>
      <FilesPanel workspaceId={id} path={path} onNavigate={navigate} />
    </>
  );
}
