// What has failed, has waited long or is running out.
import { CircleX, Clock, HardDrive, KeyRound, type LucideIcon, ServerOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { Section } from '@/app/ui/page-frame';
import { Loaded, Nothing } from '@/app/ui/states';
import { Age } from '@/app/ui/text';
import type { Alert } from '@/lib/contracts/admin';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';

const lately = `in the last ${LIMITS.alertFailedHours} hours`;
const long = `for over ${LIMITS.alertWaitingMinutes} minutes`;

const LOOKS: Record<Alert['kind'], [icon: LucideIcon, title: (amount: number) => string]> = {
  node_offline: [ServerOff, (amount) => `${count(amount, 'machine')} offline`],
  low_disk: [HardDrive, () => 'The data folder’s disk is nearly full'],
  task_failed: [CircleX, (amount) => `${count(amount, 'task')} failed ${lately}`],
  session_failed: [CircleX, (amount) => `${count(amount, 'session')} failed or lost ${lately}`],
  service_failed: [CircleX, (amount) => `${count(amount, 'service')} failed`],
  session_waiting: [Clock, (amount) => `${count(amount, 'session')} waiting for an answer ${long}`],
  task_waiting: [Clock, (amount) => `${count(amount, 'task')} queued ${long}`],
  key_expiring: [
    KeyRound,
    (amount) => `${count(amount, 'API key')} expiring within ${LIMITS.alertKeyDays} days`,
  ],
};

function AlertRow({ kind, count: amount, examples }: Alert): ReactNode {
  const [Icon, title] = LOOKS[kind];
  return (
    <li className="flex gap-2.5 px-3.5 py-2.5">
      <Icon className={classes('mt-0.5', Icon === CircleX ? 'text-danger' : 'text-attention')} />
      <div className="grid min-w-0 flex-1 grid-cols-1 gap-0.5">
        <h3 className="font-medium">{title(amount)}</h3>
        {examples.map(({ id, name, owner, at }) => (
          <p key={id} className="flex gap-3 text-muted">
            <span className="flex-1 truncate">{owner ? `${owner} · ${name}` : name}</span>
            <span className="shrink-0 tabular-nums">
              {at && kind === 'key_expiring' && new Date(at).toLocaleDateString([], { dateStyle: 'medium' })}
              {at && kind !== 'key_expiring' && <Age since={at} suffix={Icon === Clock ? '' : ' ago'} />}
            </span>
          </p>
        ))}
        {examples.length > 0 && amount > examples.length && (
          <p className="text-muted">and {amount - examples.length} more</p>
        )}
      </div>
    </li>
  );
}

export function Alerts(): ReactNode {
  const alerts = useRead('admin.alerts', {}, { refetchInterval: 15_000, staleTime: 0 });
  return (
    <Section title="Alerts">
      <Loaded query={alerts}>
        {({ items }) =>
          items.length === 0 ? (
            <Nothing>Nothing has failed, waits long or is running out.</Nothing>
          ) : (
            <ul className="card divide-y">
              {items.map((alert) => (
                <AlertRow key={alert.kind} {...alert} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Section>
  );
}
