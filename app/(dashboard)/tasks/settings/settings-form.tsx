// A project's limits and gates for tasks.
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { Button } from '@/app/ui/button';
import { Input, Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import type { TaskSettings } from '@/lib/contracts/queue';
import { LIMITS } from '@/lib/limits';
import { TextArea } from '../../review/text-area';
import { pathsIn, PLAIN_WISH } from '../make/wish';
import { ROW, WorkerFields } from '../make/wish-fields';

const MINUTES = { min: 0.01, max: LIMITS.execSeconds / 60, step: 'any', required: true };
const NUMBERS = {
  concurrency: {
    title: 'Tasks at once',
    text: 'For this project. Leave it empty for the server’s limit alone.',
    input: { min: 1, max: LIMITS.runningTasks, placeholder: 'Any' },
  },
  repairs: {
    title: 'Repairs',
    text: 'How often a failure goes back to the agent before it comes to you.',
    input: { min: 0, max: LIMITS.taskRepairs, required: true },
  },
  stallSeconds: {
    title: 'Minutes of silence',
    text: 'After these, a silent agent has failed, and one that waits for you gives up its slot.',
    input: MINUTES,
  },
  workSeconds: {
    title: 'Minutes of work',
    text: 'For one turn of an agent, or one command.',
    input: MINUTES,
  },
  checkSeconds: {
    title: 'Minutes for the check',
    text: 'A check that takes longer has failed.',
    input: MINUTES,
  },
};

type NumberName = keyof typeof NUMBERS;

interface Values extends Record<NumberName | 'requiredFiles' | 'agent' | 'model' | 'instructions', string> {
  planFirst: boolean;
  reviews: boolean;
}

const minutes = (seconds: number): string => String(Number((seconds / 60).toFixed(2)));
const seconds = (text: string): number => Math.round(Number(text) * 60);

function valuesOf({ reviewer, ...settings }: TaskSettings): Values {
  return {
    concurrency: String(settings.concurrency ?? ''),
    repairs: String(settings.repairs),
    stallSeconds: minutes(settings.stallSeconds),
    workSeconds: minutes(settings.workSeconds),
    checkSeconds: minutes(settings.checkSeconds),
    planFirst: settings.planFirst,
    requiredFiles: settings.requiredFiles.join(', '),
    reviews: reviewer !== null,
    agent: reviewer?.agent ?? PLAIN_WISH.agent,
    model: reviewer?.model ?? '',
    instructions: reviewer?.instructions ?? '',
  };
}

function settingsOf({ agent, model, instructions, ...values }: Values): TaskSettings {
  return {
    concurrency: values.concurrency ? Number(values.concurrency) : null,
    repairs: Number(values.repairs),
    stallSeconds: seconds(values.stallSeconds),
    workSeconds: seconds(values.workSeconds),
    checkSeconds: seconds(values.checkSeconds),
    planFirst: values.planFirst,
    requiredFiles: pathsIn(values.requiredFiles),
    reviewer: values.reviews ? { agent, model: model.trim() || null, instructions } : null,
  };
}

export function SettingsForm({ id, settings }: { id: string; settings: TaskSettings }): ReactNode {
  const mayChange = useCan()('own', id);
  const [edits, setEdits] = useState<Partial<Values>>({});
  const values = { ...valuesOf(settings), ...edits };
  const edit = (part: Partial<Values>): void => setEdits({ ...edits, ...part });

  async function save(): Promise<void> {
    await change('queue.updateSettings', { id, ...settingsOf(values) });
    setEdits({});
    toast('Saved');
  }

  // It stays in view, since a switch looks as if it had taken effect already.
  const footer = (busy: boolean): ReactNode =>
    Object.keys(edits).length > 0 && (
      <div className="card sticky bottom-3 flex items-center gap-2 border-line-strong py-2 pr-2 pl-4 shadow-float">
        <p className="flex-1 text-muted">Not saved</p>
        <Button variant="ghost" onClick={() => setEdits({})}>
          Discard
        </Button>
        <Button type="submit" variant="primary" busy={busy}>
          Save settings
        </Button>
      </div>
    );
  const toggle = (name: string, key: 'planFirst' | 'reviews'): ReactNode => (
    <Switch
      name={name}
      label={values[key] ? 'On' : 'Off'}
      checked={values[key]}
      onChange={(on) => edit({ [key]: on })}
    />
  );

  return (
    <Form onSubmit={save} footer={footer}>
      <fieldset disabled={!mayChange} className="grid min-w-0 grid-cols-1 gap-6">
        <Section title="Gates">
          <ul className="card divide-y">
            <SettingRow title="Plan first" text="You approve an agent’s plan before it builds.">
              {toggle('Plan first', 'planFirst')}
            </SettingRow>
            <SettingRow
              title="Required files"
              text="Each agent’s task must write these. {branch} stands for its branch."
            >
              <Input
                aria-label="Required files"
                placeholder="reviews/{branch}.md"
                value={values.requiredFiles}
                onChange={({ target }) => edit({ requiredFiles: target.value })}
                className="w-full sm:w-64"
              />
            </SettingRow>
            <SettingRow
              title="Reviewer"
              text="Another agent reads the work, and its concerns go back to the builder."
            >
              {toggle('Reviewer', 'reviews')}
              {values.reviews && (
                <div className="grid w-full grid-cols-1 gap-2 pb-1">
                  <div className={ROW}>
                    <WorkerFields
                      projectId={id}
                      worker={values}
                      onChange={({ agent, model }) => edit({ agent, model })}
                    />
                  </div>
                  <TextArea
                    label="What the reviewer should look for"
                    value={values.instructions}
                    onChange={({ target }) => edit({ instructions: target.value })}
                  />
                </div>
              )}
            </SettingRow>
          </ul>
        </Section>
        <Section title="Limits">
          <ul className="card divide-y">
            {Object.entries(NUMBERS).map(([name, { title, text, input }]) => (
              <SettingRow key={name} title={title} text={text}>
                <Input
                  type="number"
                  aria-label={title}
                  {...input}
                  value={values[name as NumberName]}
                  onChange={({ target }) => edit({ [name]: target.value })}
                  className="w-20"
                />
              </SettingRow>
            ))}
          </ul>
        </Section>
      </fieldset>
    </Form>
  );
}
