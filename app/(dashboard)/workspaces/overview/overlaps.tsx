// The other workspaces that change the same files, and which of those files would conflict.
import { Layers2, TriangleAlert } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { Section } from '@/app/ui/page-frame';
import type { Summary } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { FileNames } from '../file-names';

export function Overlaps({ overlaps }: Pick<Summary, 'overlaps'>): ReactNode {
  if (overlaps.length === 0) return null;
  const worstFirst = overlaps.toSorted((a, b) => b.conflicts.length - a.conflicts.length);
  return (
    <Section title="Overlaps" count={overlaps.length}>
      <ul className="card divide-y">
        {worstFirst.map(({ workspaceId, branch, files, conflicts }) => (
          <li key={workspaceId} className="flex gap-2.5 px-3.5 py-2.5">
            {conflicts.length > 0 ? (
              <TriangleAlert className="mt-[3px] size-3.5 text-attention" />
            ) : (
              <Layers2 className="mt-[3px] size-3.5 text-muted" />
            )}
            <div className="min-w-0 flex-1">
              <p className="mb-0.5 wrap-anywhere text-muted">
                <Link
                  href={`/workspaces/${workspaceId}`}
                  prefetch={false}
                  className="font-medium text-ink underline decoration-line-strong underline-offset-3 hover:decoration-ink"
                >
                  <bdi>{branch ?? 'Another workspace'}</bdi>
                </Link>{' '}
                {conflicts.length > 0
                  ? `would conflict in ${count(conflicts.length, 'file')} if both were merged.`
                  : 'changes the same files, but no conflict was found.'}
              </p>
              <FileNames
                paths={[...new Set([...conflicts, ...files])]}
                aside={(path) =>
                  conflicts.includes(path) && <span className="ml-1 text-attention">conflict</span>
                }
              />
            </div>
          </li>
        ))}
      </ul>
    </Section>
  );
}
