// Changes a task. Only what was changed is sent.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import type { InputOf } from '@/lib/contracts';
import type { Task } from '@/lib/contracts/tasks';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { commandLineOf } from '../command-line';
import { DependencyPicker } from '../make/dependency-picker';
import { MoreOptions, PathsField } from '../make/more-options';
import { optionsOf, pathsIn, type Wish, wishOf } from '../make/wish';
import { LandNote, LandSelect, SkipPermissions, ROW, WorkerFields } from '../make/wish-fields';
import { Words } from '../words';
import { isRewritable } from './offers';

interface Values extends Wish {
  title: string;
  words: string;
  paths: string;
  dependsOn: string[];
}

type Update = Omit<InputOf<'tasks.update'>, 'id'>;

function valuesOf(task: Task): Values {
  const { title, command, prompt, paths, dependsOn } = task;
  const words = command ? commandLineOf(command) : (prompt ?? title);
  return { ...wishOf(task, command !== null), title, words, paths: paths.join(', '), dependsOn };
}

function updateOf(values: Values): Update {
  const { base: _, ...options } = optionsOf(values);
  const { title, words, paths, dependsOn } = values;
  const what = options.agent ? { prompt: words, model: options.model ?? null } : { command: words };
  return { ...options, ...what, title, dependsOn, paths: pathsIn(paths) };
}

export function EditTask({ task }: { task: Task }): ReactNode {
  const { id, projectId } = task;
  const [values, setValues] = useState(() => valuesOf(task));
  const edit = (part: Partial<Values>): void => setValues({ ...values, ...part });
  const props = { wish: values, onChange: edit };
  const rewritable = isRewritable(task);

  async function save(): Promise<void> {
    const before: Record<string, unknown> = updateOf(valuesOf(task));
    const changed = Object.entries(updateOf(values)).filter(
      ([name, value]) =>
        JSON.stringify(value) !== JSON.stringify(before[name]) ||
        (name === 'model' && values.agent !== task.agent),
    );
    if (changed.length > 0) await change('tasks.update', { id, ...Object.fromEntries(changed) });
    closeDialog();
  }

  return (
    <Dialog title="Edit the task" wide>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save" busy={busy} />}>
        <Field
          label="Title"
          required
          maxLength={LIMITS.nameChars}
          value={values.title}
          onChange={({ target }) => edit({ title: target.value })}
        />
        {rewritable ? (
          <Words
            isCommand={task.command !== null}
            value={values.words}
            onChange={(words) => edit({ words })}
          />
        ) : (
          <p className="text-xs text-muted">
            It has begun, so what it is to do is fixed. Follow up, or cancel it first.
          </p>
        )}
        <div className={`${ROW} empty:hidden`}>
          {rewritable && task.agent && <WorkerFields projectId={projectId} worker={values} onChange={edit} />}
          {!task.raceId && !task.isDraft && <LandSelect {...props} />}
        </div>
        <LandNote projectId={projectId} wish={values} />
        {rewritable && <SkipPermissions {...props} />}
        <MoreOptions
          projectId={projectId}
          without={rewritable ? ['base', 'sandbox'] : ['base', 'sandbox', 'labels']}
          notes={
            rewritable
              ? [
                  values.paths !== '' && 'owned paths',
                  values.dependsOn.length > 0 && `after ${count(values.dependsOn.length, 'task')}`,
                ]
              : []
          }
          {...props}
        >
          {rewritable && (
            <>
              <PathsField value={values.paths} onChange={(paths) => edit({ paths })} />
              <DependencyPicker
                projectId={projectId}
                ownId={id}
                chosen={values.dependsOn}
                onChange={(dependsOn) => edit({ dependsOn })}
              />
            </>
          )}
        </MoreOptions>
      </Form>
    </Dialog>
  );
}
