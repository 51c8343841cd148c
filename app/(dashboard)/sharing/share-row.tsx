// One person or team that something is shared with.
import { Eye, User, Users, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { IconButton } from '@/app/ui/button';
import { Select } from '@/app/ui/fields';
import { Mark } from '@/app/ui/mark';
import { attempt } from '@/app/ui/toast';
import type { Share, SharedAccess } from '@/lib/contracts/shares';
import { someOf } from '@/lib/format';
import { waysToShare } from './ways';

/** In a session's dialog, a share of its whole project is shown but is not changed. */
export function ShareRow({ share, inSession }: { share: Share; inSession: boolean }): ReactNode {
  const { id, projectId, sessionId, sessionName, with: party, access, onlyView } = share;
  const Icon = party.kind === 'team' ? Users : User;
  const ways = waysToShare(sessionId);
  const isInherited = inSession && !sessionId;
  const setAccess = (to: SharedAccess): Promise<Share> =>
    change('shares.set', {
      projectId,
      sessionId: sessionId ?? undefined,
      [party.kind]: party.id,
      access: to,
    });
  const why = sessionId
    ? 'a viewer, or held to a stricter sandbox'
    : 'a viewer, or bound to another OS account';
  return (
    <li aria-label={party.name} className="flex min-h-12 items-center gap-2.5 py-1.5 pr-1.5 pl-3.5">
      <Icon role="img" aria-label={party.kind === 'team' ? 'Team' : 'Person'} className="text-muted" />
      <div className="min-w-0 flex-1">
        <p className="truncate font-medium">{party.name}</p>
        {isInherited && <p className="text-xs text-muted">Has the whole project</p>}
        {!inSession && sessionId && (
          <p className="truncate text-xs text-muted">Only the session “{sessionName}”</p>
        )}
        {onlyView.length > 0 && (
          <Mark icon={Eye} tone="attention" text={`${someOf(onlyView)} can only look: ${why}.`} />
        )}
      </div>
      {isInherited ? (
        <span className="pr-2 text-muted">{ways[access].label}</span>
      ) : (
        <>
          <Select
            label={`What ${party.name} can do`}
            title={ways[access].gives}
            value={access}
            onChange={(value) => attempt(setAccess(value as SharedAccess))}
          >
            {Object.values(ways).map(({ value, label }) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </Select>
          <IconButton
            icon={X}
            label={`Stop sharing with ${party.name}`}
            onClick={() => attempt(change('shares.remove', { id }))}
          />
        </>
      )}
    </li>
  );
}
