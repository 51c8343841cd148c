// A message that a search has found. It leads to its place in its chat.
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useProject } from '@/app/client/queries';
import { Age, Badge } from '@/app/ui/text';
import type { SearchHit } from '@/lib/contracts/chats';

const ROLES: Record<SearchHit['role'], string> = {
  user: 'Prompt',
  assistant: 'Answer',
  thinking: 'Thought',
  tool: 'Tool call',
  plan: 'Plan',
  approval: 'Approval',
  notice: 'Notice',
};

export function HitRow({ hit }: { hit: SearchHit }): ReactNode {
  const { sessionId, order, onPath, turnId } = hit;
  const project = useProject(hit.projectId);
  const place = new URLSearchParams({ at: String(order), ...(!onPath && turnId && { turn: turnId }) });
  return (
    <li className="relative grid grid-cols-1 gap-0.5 px-3.5 py-2.5 hover:bg-hover">
      <div className="flex flex-wrap items-center gap-x-2">
        <Link
          href={`/sessions/${sessionId}?${place}`}
          prefetch={false}
          className="stretched truncate font-medium"
        >
          {hit.sessionName}
        </Link>
        {hit.archived && <Badge>Archived</Badge>}
        {!onPath && <Badge>Other branch</Badge>}
        <span className="truncate text-xs text-muted">
          {[project?.name, ROLES[hit.role]].filter(Boolean).join(' · ')} · <Age since={hit.createdAt} />
        </span>
      </div>
      <p className="line-clamp-3 wrap-anywhere text-muted">
        {hit.excerpt.map(({ text, match }, index) =>
          match ? (
            <mark key={index} className="rounded-xs bg-accent/15 font-medium text-ink">
              {text}
            </mark>
          ) : (
            text
          ),
        )}
      </p>
    </li>
  );
}
