// Where a workspace is, and where it stands towards its base and its remote.
import { Copy, Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { IconButton } from '@/app/ui/button';
import { Section } from '@/app/ui/page-frame';
import { Age, copyAndTell } from '@/app/ui/text';
import type { Summary, Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { isOnDisk, shortName } from '../naming';
import { openChangeBase } from '../workspace-actions';
import { DiffSize, distanceInWords } from '../workspace-facts';

function Row({
  term,
  action,
  children,
}: {
  term: string;
  action?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="flex min-h-10 items-center gap-3 py-1 pr-1 pl-3.5">
      <dt className="w-20 shrink-0 text-muted">{term}</dt>
      <dd className="flex min-w-0 flex-1 items-center gap-1">
        <span className="min-w-0 flex-1 py-1 wrap-anywhere">{children}</span>
        {action}
      </dd>
    </div>
  );
}

function CopyButton({ what, text }: { what: string; text: string }): ReactNode {
  return <IconButton icon={Copy} label={`Copy the ${what}`} onClick={() => copyAndTell(text)} />;
}

const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function Details({ workspace, summary }: { workspace: Workspace; summary?: Summary }): ReactNode {
  const { branch, base, baseCommit, path, git, createdAt } = workspace;
  const onDisk = isOnDisk(workspace);
  const changeBase = useCan()('workspaces:write') && onDisk && (
    <IconButton icon={Pencil} label="Change base" onClick={() => openChangeBase(workspace)} />
  );
  return (
    <Section title="Details">
      <dl className="card divide-y">
        {git !== 'none' && (
          <Row term="Branch" action={branch && <CopyButton what="branch" text={branch} />}>
            {branch ?? 'None is checked out'}
          </Row>
        )}
        {base && (
          <Row term="Base" action={changeBase}>
            {shortName(base)}
          </Row>
        )}
        {baseCommit && (
          <Row term="Base commit" action={<CopyButton what="base commit" text={baseCommit} />}>
            <code className="text-xs">{shortName(baseCommit)}</code>
          </Row>
        )}
        {summary?.base && <Row term="Commits">{capitalised(distanceInWords(summary.base))}</Row>}
        {summary?.upstream && <Row term="Remote">{capitalised(distanceInWords(summary.upstream))}</Row>}
        {summary?.diff && (
          <Row term="Changes">
            <span className="mr-1">
              {summary.diff.files > 0 ? count(summary.diff.files, 'file') : 'None'}
            </span>{' '}
            <DiffSize diff={summary.diff} />
            {summary.uncommittedFiles > 0 && (
              <span className="block text-xs text-muted">{summary.uncommittedFiles} not committed</span>
            )}
          </Row>
        )}
        {onDisk && (
          <Row term="Folder" action={<CopyButton what="path" text={path} />}>
            <code className="block text-xs break-all">{path}</code>
          </Row>
        )}
        <Row term="Created">
          <Age since={createdAt} suffix=" ago" />
        </Row>
      </dl>
    </Section>
  );
}
