// One entry of the audit, which opens to all that is known of it.
import { Ban, Download, Eye, LogIn, type LucideIcon, Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Badge } from '@/app/ui/text';
import type { AuditEntry, AuditKind } from '@/lib/contracts/audit';
import { inWords, wordsOf } from './words';

const ICONS: Record<AuditKind, LucideIcon> = {
  change: Pencil,
  login: LogIn,
  refusal: Ban,
  attach: Eye,
  download: Download,
};

function Facts({ entry }: { entry: AuditEntry }): ReactNode {
  const [, setQuery] = useAddressQuery();
  const { type, user, address, keyId, sessionId, projectId, count, lastAt, createdAt, data } = entry;
  const last = count > 1 ? new Date(lastAt).toLocaleString() : null;
  const facts = Object.entries({
    type,
    time: new Date(createdAt).toLocaleString(),
    'last time': last,
    user,
    address,
  });
  const narrowings = Object.entries({ user, address, keyId, sessionId, projectId });
  return (
    <div className="grid grid-cols-1 gap-2.5 border-t bg-sunken px-3.5 py-3 md:pl-10.5">
      <dl className="grid grid-cols-[auto_minmax(0,1fr)] gap-x-4 gap-y-0.5 text-xs">
        {[...facts, ...Object.entries(data)].map(
          ([name, value], index) =>
            value !== null && (
              <div key={index} className="contents">
                <dt className="text-muted">{name}</dt>
                <dd className="font-mono wrap-anywhere">{inWords(value)}</dd>
              </div>
            ),
        )}
      </dl>
      <div className="flex flex-wrap gap-2">
        {narrowings.map(
          ([name, value]) =>
            value && (
              <Button key={name} onClick={() => setQuery({ [name]: value })}>
                Only this {name.replace('Id', '')}
              </Button>
            ),
        )}
      </div>
    </div>
  );
}

export function EntryRow({ entry }: { entry: AuditEntry }): ReactNode {
  const { kind, actor, address, count, createdAt } = entry;
  const { deed, detail } = wordsOf(entry);
  const Icon = ICONS[kind];
  return (
    <li>
      <details>
        <summary className="flex min-h-control cursor-pointer list-none items-start gap-3 px-3.5 py-2.5 text-muted -outline-offset-2 hover:bg-hover">
          <Icon className={classes('mt-0.5', kind === 'refusal' && 'text-danger')} />
          <span className="min-w-0 flex-1 wrap-anywhere">
            <span className="font-medium text-ink">{actor.name}</span> {deed}
            {detail && <span className="line-clamp-2 text-xs">{detail}</span>}
            {address && <code className="block text-xs md:hidden">{address}</code>}
          </span>
          {count > 1 && <Badge>{count.toLocaleString()}×</Badge>}
          <code className="text-xs leading-5 max-md:hidden">{address}</code>
          <time dateTime={createdAt} className="text-xs leading-5 whitespace-nowrap tabular-nums">
            {new Date(createdAt).toLocaleTimeString([], { timeStyle: 'short' })}
          </time>
        </summary>
        <Facts entry={entry} />
      </details>
    </li>
  );
}
