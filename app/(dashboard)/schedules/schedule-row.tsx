// A schedule: when it runs, how it last went, and its controls.
import { Pencil, Play, Trash2 } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useProject, useRead } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { openDialog } from '@/app/ui/dialog';
import { Switch } from '@/app/ui/fields';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { Age } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import { WorkButton } from '@/app/ui/work-button';
import type { Schedule } from '@/lib/contracts/schedules';
import { useWorker } from '../tasks/facts';
import { TEXT_LINK } from '../tasks/frame';
import { PLAIN_WISH } from '../tasks/make/wish';
import { STATUSES, StatusIcon } from '../tasks/status';
import { ScheduleDialog } from './schedule-dialog';
import { formatRun, presetOf } from './times';

function menuOf(schedule: Schedule): MenuItem[][] {
  const edit = (): void => openDialog(<ScheduleDialog projectId={schedule.projectId} schedule={schedule} />);
  const remove = (): void =>
    askToConfirm({
      title: `Delete the schedule “${schedule.title}”?`,
      text: 'It makes no more tasks. Those that it has made stay on the board.',
      action: 'Delete',
      run: () => change('schedules.delete', { id: schedule.id }),
    });
  return [
    [{ title: 'Edit', icon: Pencil, run: edit }],
    [{ title: 'Delete', icon: Trash2, danger: true, run: remove }],
  ];
}

export function ScheduleRow({ schedule }: { schedule: Schedule }): ReactNode {
  const { projectId, standingId, nextRuns, last, skipped, createdAt: _, ...fields } = schedule;
  const { id, title, cron, timeZone, enabled } = fields;
  const can = useCan();
  const mayChange = can('projects:write', projectId);
  const project = useProject(projectId);
  const worker = useWorker(
    fields.command ? {} : { agent: fields.agent ?? PLAIN_WISH.agent, model: fields.model },
  );
  const standing = useRead('standing.get', { id: standingId ?? '' }, { enabled: standingId !== null }).data;
  return (
    <li aria-label={title} className="flex flex-wrap items-center gap-x-4 gap-y-2 py-3 pr-2 pl-4">
      <div className="grid min-w-0 flex-1 basis-72 grid-cols-1 gap-1 text-xs wrap-anywhere text-muted">
        <p className="text-sm font-medium text-ink">{title}</p>
        <p>
          {presetOf(cron) ?? <code>{cron}</code>}, {timeZone} · {project?.name} ·{' '}
          {standingId ? standing?.name : worker}
        </p>
        <p className="flex flex-wrap gap-x-4 gap-y-1">
          {nextRuns[0] && <span>Next: {formatRun(nextRuns[0], timeZone)}</span>}
          {last ? (
            <span className="flex items-center gap-1.5">
              Last: <StatusIcon status={last.status} />
              <Link href={`/tasks/${last.taskId}`} prefetch={false} className={TEXT_LINK}>
                {STATUSES[last.status].label}, <Age since={last.createdAt} suffix=" ago" />
              </Link>
            </span>
          ) : (
            <span>It has not run yet</span>
          )}
        </p>
        {skipped && (
          <p className="text-attention">
            Skipped <Age since={skipped.at} suffix=" ago" />: {skipped.reason}
          </p>
        )}
      </div>
      <div className="flex items-center gap-2 max-sm:w-full max-sm:*:first:mr-auto max-sm:*:first:-ml-1.5">
        {mayChange ? (
          <Switch
            name={`Run ${title} on schedule`}
            label={enabled ? 'On' : 'Off'}
            checked={enabled}
            onChange={(on) => attempt(change('schedules.update', { ...fields, enabled: on }))}
          />
        ) : (
          <span className="px-2 text-muted">{enabled ? 'On' : 'Off'}</span>
        )}
        {can('tasks:write', projectId) && (
          <WorkButton icon={Play} work={() => change('schedules.run', { id })}>
            Run now
          </WorkButton>
        )}
        <Menu label={`Actions for ${title}`} groups={mayChange ? menuOf(schedule) : []} />
      </div>
    </li>
  );
}
