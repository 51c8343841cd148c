// When a schedule runs, with its next runs as they are typed.
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useId, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { Field, Labelled, Select } from '@/app/ui/fields';
import { ErrorNote } from '@/app/ui/states';
import type { Schedule } from '@/lib/contracts/schedules';
import { useSettled } from '../tasks/use-settled';
import { formatRun, presetOf, PRESETS } from './times';

export type When = Pick<Schedule, 'cron' | 'timeZone' | 'missed'>;

function NextRuns({ when }: { when: When }): ReactNode {
  const input = { cron: useSettled(when.cron.trim(), 250), timeZone: useSettled(when.timeZone.trim(), 250) };
  const { data, error } = useQuery({
    queryKey: ['schedules.preview', input],
    queryFn: async () =>
      (await api.call('schedules.preview', input)).nextRuns.map((time) => formatRun(time, input.timeZone)),
    enabled: input.cron !== '' && input.timeZone !== '',
    placeholderData: keepPreviousData,
    staleTime: 0,
  });
  if (error) return <ErrorNote error={error} />;
  return (
    <div className="rounded-lg border bg-sunken px-3 py-2 text-xs">
      <p className="text-muted">Next runs, in {input.timeZone}</p>
      <ol
        aria-label="Next runs"
        className="mt-1 grid min-h-9 grid-cols-2 gap-x-3 gap-y-1 tabular-nums sm:grid-cols-3"
      >
        {input.cron && input.timeZone && data?.map((time, index) => <li key={index}>{time}</li>)}
      </ol>
    </div>
  );
}

interface WhenProps {
  when: When;
  onChange: (part: Partial<When>) => void;
}

export function WhenFields({ when, onChange }: WhenProps): ReactNode {
  return (
    <>
      <div className="grid grid-cols-1 gap-3 sm:grid-cols-2">
        <Labelled label="Repeat">
          {(link) => (
            <Select
              {...link}
              label="Repeat"
              value={presetOf(when.cron) ? when.cron : ''}
              onChange={(cron) => onChange({ cron })}
            >
              {Object.entries(PRESETS).map(([cron, label]) => (
                <option key={cron} value={cron}>
                  {label}
                </option>
              ))}
              <option value="">Custom</option>
            </Select>
          )}
        </Labelled>
        <Field
          label="Cron"
          placeholder="minute hour day month weekday"
          required
          value={when.cron}
          onChange={({ target }) => onChange({ cron: target.value })}
        />
      </div>
      <NextRuns when={when} />
    </>
  );
}

export function ClockFields({ when, onChange }: WhenProps): ReactNode {
  const zones = useId();
  return (
    <>
      <div className="grid grid-cols-1 gap-3 sm:grid-cols-2">
        <Field
          label="Time zone"
          list={zones}
          required
          value={when.timeZone}
          onChange={({ target }) => onChange({ timeZone: target.value })}
        />
        <Labelled label="If the server was off">
          {(link) => (
            <Select
              {...link}
              label="If the server was off"
              value={when.missed}
              onChange={(missed) => onChange({ missed: missed as When['missed'] })}
            >
              <option value="once">Run once when it is back</option>
              <option value="skip">Skip the missed runs</option>
            </Select>
          )}
        </Labelled>
      </div>
      <datalist id={zones}>
        {[...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone) => (
          <option key={zone} value={zone} />
        ))}
      </datalist>
    </>
  );
}
