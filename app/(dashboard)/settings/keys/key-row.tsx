// An API key: what it may do, where it stands, and its controls.
import { CircleCheck, CircleX, Clock, Pause, Play, RefreshCw, ScrollText, Trash2 } from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { askToConfirm } from '@/app/ui/ask';
import { openDialog } from '@/app/ui/dialog';
import { Mark, type MarkProps } from '@/app/ui/mark';
import { Menu } from '@/app/ui/menu';
import { Age, Badge } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import type { ApiKey } from '@/lib/contracts/keys';
import { PRESET_TITLES, presetOf, RotateDialog } from './key-dialog';

const SOON_MS = 7 * 24 * 3600_000;

const when = (time: string): string =>
  new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });

function standingOf({ status, suspendedByAdmin, expiresAt }: ApiKey): MarkProps {
  if (status === 'expired') return { icon: CircleX, tone: 'danger', text: 'Expired. Rotating renews it.' };
  if (status === 'suspended')
    return { icon: Pause, tone: 'attention', text: suspendedByAdmin ? 'Suspended by an admin' : 'Suspended' };
  if (expiresAt && Date.parse(expiresAt) - Date.now() < SOON_MS)
    return { icon: Clock, tone: 'attention', text: `Expires ${when(expiresAt)}` };
  const until = expiresAt && new Date(expiresAt).toLocaleDateString([], { dateStyle: 'medium' });
  return { icon: CircleCheck, tone: 'good', text: until ? `Works until ${until}` : 'Never expires' };
}

export function KeyRow({
  apiKey,
  isOwn,
  isAdmin,
}: {
  apiKey: ApiKey;
  isOwn: boolean;
  isAdmin: boolean;
}): ReactNode {
  const { id, name, prefix, status, permissions, projectId, projectName, lastUsedAt, previousUntil } = apiKey;
  const router = useRouter();
  const preset = presetOf(permissions);
  const mayResume = status === 'suspended' && (apiKey.suspendedByAdmin ? isAdmin : isOwn);
  const revoke = (): void =>
    askToConfirm({
      title: `Revoke “${name}”?`,
      text: 'Whatever uses this key is cut off at once. This cannot be undone.',
      action: 'Revoke',
      run: () => change('keys.revoke', { id }),
    });
  const offers = [
    isOwn && { title: 'Rotate', icon: RefreshCw, run: () => openDialog(<RotateDialog apiKey={apiKey} />) },
    status === 'active' && {
      title: 'Suspend',
      icon: Pause,
      run: () => attempt(change('keys.suspend', { id })),
    },
    mayResume && { title: 'Resume', icon: Play, run: () => attempt(change('keys.resume', { id })) },
    isAdmin && {
      title: 'See what it has done',
      icon: ScrollText,
      run: () => router.push(`/admin/audit?keyId=${id}`),
    },
  ].filter((offer) => offer !== false);

  return (
    <li aria-label={name} className="grid grid-cols-1 gap-1 pt-1.5 pr-1.5 pb-3 pl-4 text-xs text-muted">
      <div className="flex items-center gap-2">
        <p className="truncate text-sm font-medium text-ink">{name}</p>
        {!isOwn && <Badge>{apiKey.username}</Badge>}
        <code className="ml-auto shrink-0">{prefix}…</code>
        <Menu
          label={`Actions for ${name}`}
          groups={[offers, [{ title: 'Revoke', icon: Trash2, danger: true, run: revoke }]]}
        />
      </div>
      <p className="-mt-1 pr-2 wrap-anywhere">
        {preset ? PRESET_TITLES[preset] : permissions.join(', ')} ·{' '}
        {projectId ? (projectName ?? 'One project') : 'Any project'} ·{' '}
        {lastUsedAt ? (
          <>
            Used <Age since={lastUsedAt} suffix=" ago" />
          </>
        ) : (
          'Never used'
        )}
      </p>
      <Mark {...standingOf(apiKey)} />
      {previousUntil && status === 'active' && (
        <Mark icon={Clock} tone="plain" text={`Its old secret works until ${when(previousUntil)}`} />
      )}
    </li>
  );
}
