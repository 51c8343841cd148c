// Pausing the queue, and how many tasks run at once.
import { Gauge, Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { Select } from '@/app/ui/fields';
import { Note } from '@/app/ui/states';
import { attempt } from '@/app/ui/toast';
import { WorkButton } from '@/app/ui/work-button';
import { LIMITS } from '@/lib/limits';
import { useCommands } from '../../shell/commands';

export function PauseButton({ onlyToResume }: { onlyToResume?: boolean }): ReactNode {
  const queue = useRead('queue.get', {}).data;
  const isOffered = useCan()('projects:write') && queue !== undefined;
  const [title, icon] = queue?.paused ? ['Resume all', Play] : ['Pause all', Pause];
  const toggle = (): Promise<unknown> => change('queue.update', { paused: !queue?.paused });
  useCommands(isOffered ? [{ title: `Tasks: ${title}`, icon, run: () => attempt(toggle()) }] : []);
  return (
    isOffered &&
    (queue.paused || !onlyToResume) && (
      <WorkButton icon={icon} work={toggle}>
        <span className="max-[22rem]:sr-only">{title}</span>
      </WorkButton>
    )
  );
}

export function PausedNote(): ReactNode {
  if (!useRead('queue.get', {}).data?.paused) return null;
  return (
    <Note bar tone="warning" icon={Pause}>
      Your tasks are paused. <span className="text-muted">None starts or lands. Those that run go on.</span>
    </Note>
  );
}

export function Concurrency(): ReactNode {
  const queue = useRead('queue.get', {}).data;
  const mayChange = useCan()('server:admin');
  if (!queue) return null;
  return (
    <Select
      label="Tasks at once"
      title="How many tasks run at once on this server"
      icon={Gauge}
      value={queue.concurrency}
      disabled={!mayChange}
      onChange={(value) => attempt(change('queue.update', { concurrency: Number(value) }))}
    >
      {Array.from({ length: LIMITS.runningTasks }, (_, index) => (
        <option key={index} value={index + 1}>
          {index + 1} at once
        </option>
      ))}
    </Select>
  );
}
