// A live session at a glance.
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useWorkspace } from '@/app/client/queries';
import { Menu } from '@/app/ui/menu';
import { Age } from '@/app/ui/text';
import type { Session } from '@/lib/contracts/sessions';
import { sessionActions } from '../sessions/session-actions';
import { BranchAndDiff, Origin, Usage, useVitals } from '../sessions/session-facts';
import { SessionLink } from '../sessions/session-link';
import { stateLabel } from '../sessions/session-state';
import { StateIcon } from '../sessions/state-icon';
import { useSessionRights } from '../sharing/rights';

const LINES_SHOWN = 6;
const TABLE_RULE = /^\|[-:| ]+$/;
/** Not the stars of a glob in a command. */
const BOLD = /\*\*([^\s/*][^*\n]*)\*\*/g;

/** A chat's lines are paragraphs, so they wrap, and what does not fit goes off the top. */
function LastWords({ lines }: { lines: string[] }): ReactNode {
  return (
    <div className="h-30 border-y bg-sunken px-3.5 py-2">
      <div className="flex max-h-full flex-col-reverse overflow-hidden">
        <p className="text-xs leading-[17px] wrap-anywhere whitespace-pre-line text-muted">
          {lines
            .filter((line) => !TABLE_RULE.test(line))
            .join('\n')
            .replace(BOLD, '$1')}
        </p>
      </div>
    </div>
  );
}

export function SessionCard({ session }: { session: Session }): ReactNode {
  const lines = useVitals(session)?.lastLines.slice(-LINES_SHOWN) ?? [];
  const { seesProject } = useSessionRights(session);
  const { workspace } = useWorkspace(session.workspaceId, seesProject);
  const progress = workspace?.problem?.message ?? `${workspace?.step ?? 'Preparing its workspace'}…`;
  return (
    <div className="card relative overflow-hidden transition-colors hover:border-line-strong">
      <div className="grid grid-cols-[auto_minmax(0,1fr)_auto] items-center gap-x-2.5 py-2.5 pr-1.5 pl-3.5">
        <StateIcon session={session} />
        <SessionLink id={session.id} className="stretched truncate font-medium">
          {session.name}
        </SessionLink>
        <div className="row-span-2">
          <Menu label={`Actions for ${session.name}`} groups={sessionActions(session, useCan())} />
        </div>
        <span className="col-start-2 flex gap-1 text-xs whitespace-nowrap text-muted">
          <Origin session={session} withParent /> · {stateLabel(session)} · <Age since={session.createdAt} />
        </span>
      </div>
      {session.unreachable ? (
        <p className="grid h-30 place-items-center border-y bg-sunken px-3.5 text-center text-xs text-muted">
          Its machine is offline. It has not been ended.
        </p>
      ) : session.kind === 'chat' && !session.pending ? (
        <LastWords lines={lines} />
      ) : (
        <pre className="h-30 border-y bg-sunken px-3.5 py-2 text-[11px] leading-[17px] text-muted">
          {session.pending && (
            <span className="line-clamp-6 wrap-anywhere whitespace-pre-wrap">{progress}</span>
          )}
          {lines.map((line, index) => (
            <span key={index} className="block h-[17px] overflow-hidden mask-r-from-90%">
              {line}
            </span>
          ))}
        </pre>
      )}
      <div className="group flex h-9 items-center justify-between gap-3 px-3.5 text-xs text-muted">
        {seesProject ? <BranchAndDiff workspaceId={session.workspaceId} /> : <span />}
        <span className="shrink-0 group-has-data-overlap:hidden">
          <Usage session={session} />
        </span>
      </div>
    </div>
  );
}
