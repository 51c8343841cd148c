// Makes a schedule, or changes one.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import type { Schedule } from '@/lib/contracts/schedules';
import { LIMITS } from '@/lib/limits';
import { commandLineOf } from '../tasks/command-line';
import { useKeptText } from '../tasks/kept';
import { MoreOptions } from '../tasks/make/more-options';
import { COMMAND, optionsOf, PLAIN_WISH, type Wish, wishOf } from '../tasks/make/wish';
import { LandNote, LandSelect, ROW, WishFields } from '../tasks/make/wish-fields';
import { ProjectSelect } from '../tasks/project-select';
import { Words } from '../tasks/words';
import { DEFAULT_CRON } from './times';
import { ClockFields, type When, WhenFields } from './when-fields';

export function ScheduleDialog({
  schedule,
  ...given
}: {
  projectId: string;
  standingId?: string;
  schedule?: Schedule;
}): ReactNode {
  const [projectId, setProjectId] = useState(given.projectId);
  const standingId = given.standingId ?? schedule?.standingId ?? undefined;
  const [title, setTitle] = useState(schedule?.title ?? '');
  const stored = schedule?.command ? commandLineOf(schedule.command) : (schedule?.prompt ?? schedule?.title);
  const [words, setWords] = useKeptText(`schedule ${schedule?.id ?? ''}`, stored);
  const [wish, setWish] = useState(schedule ? wishOf(schedule, schedule.command !== undefined) : PLAIN_WISH);
  const [when, setWhen] = useState<When>({
    cron: schedule?.cron ?? DEFAULT_CRON,
    timeZone: schedule?.timeZone ?? new Intl.DateTimeFormat().resolvedOptions().timeZone,
    missed: schedule?.missed ?? 'once',
  });
  const props = { projectId, wish, onChange: (part: Partial<Wish>) => setWish({ ...wish, ...part }) };
  const timing = { when, onChange: (part: Partial<When>) => setWhen({ ...when, ...part }) };
  const isCommand = wish.agent === COMMAND;

  function chooseProject(id: string): void {
    setProjectId(id);
    setWish({ ...wish, base: '' });
  }

  async function save(): Promise<void> {
    // A standing agent brings its own.
    const worker = standingId ? { agent: undefined, model: undefined } : {};
    const fields = {
      ...optionsOf(wish),
      ...worker,
      ...when,
      title,
      [isCommand ? 'command' : 'prompt']: words,
    };
    if (schedule) await change('schedules.update', { ...fields, id: schedule.id, enabled: schedule.enabled });
    else await change('schedules.create', { ...fields, projectId, standingId });
    closeDialog();
    setWords(undefined);
  }

  return (
    <Dialog title={schedule ? 'Edit the schedule' : 'New schedule'} wide>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save" busy={busy} />}>
        <div className="flex items-end gap-3 *:first:min-w-0 *:first:flex-1">
          <Field
            label="Title"
            required
            maxLength={LIMITS.nameChars}
            value={title}
            onChange={({ target }) => setTitle(target.value)}
          />
          {!schedule && !standingId && (
            <ProjectSelect toWork value={projectId} onChange={chooseProject} className="max-w-2/5" />
          )}
        </div>
        <Words isCommand={isCommand} value={words} onChange={setWords} />
        {standingId ? (
          <>
            <div className={ROW}>
              <LandSelect {...props} />
            </div>
            <LandNote {...props} />
          </>
        ) : (
          <WishFields takesCommand {...props} />
        )}
        <WhenFields {...timing} />
        <p className="-mt-2 text-xs text-muted">
          A time is skipped while the last task has not ended, also if that only waits for review.
        </p>
        <MoreOptions
          {...props}
          without={standingId ? ['sandbox'] : []}
          notes={[when.missed === 'skip' && 'skips missed runs']}
        >
          <ClockFields {...timing} />
        </MoreOptions>
      </Form>
    </Dialog>
  );
}
