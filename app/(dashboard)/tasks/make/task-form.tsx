// Queues one task, and stays open for the next if asked to.
import { CircleCheck } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useRef, useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { platform } from '@/app/client/device';
import { Button } from '@/app/ui/button';
import { closeDialog } from '@/app/ui/dialog';
import { Field, Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Kbd } from '@/app/ui/text';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { forgetIfSame, useKeptText } from '../kept';
import { Words } from '../words';
import { DependencyPicker } from './dependency-picker';
import { MoreOptions, PathsField } from './more-options';
import { COMMAND, optionsOf, pathsIn, useRemembered, useWish } from './wish';
import { WishFields } from './wish-fields';

export function TaskForm({ projectId }: { projectId: string }): ReactNode {
  const router = useRouter();
  const props = { projectId, ...useWish(projectId, true) };
  const isCommand = props.wish.agent === COMMAND;
  const field = isCommand ? 'command' : 'prompt';
  const queueMore = useRemembered((remembered) => remembered.queueMore);
  const [words, setWords] = useKeptText(field);
  const [title, setTitle] = useKeptText('title');
  const [paths, setPaths] = useKeptText('paths');
  const [dependsOn, setDependsOn] = useState<string[]>([]);
  const [mayChangeNothing, setMayChangeNothing] = useState(false);
  const [queued, setQueued] = useState<string[]>([]);
  const box = useRef<HTMLTextAreaElement>(null);

  async function queue(): Promise<void> {
    const task = await change('tasks.create', {
      ...optionsOf(props.wish),
      ...{ projectId, dependsOn, mayChangeNothing, [field]: words },
      title: title.trim() || undefined,
      paths: pathsIn(paths),
    });
    forgetIfSame({ [field]: words, title, paths });
    setDependsOn([]);
    setQueued([...queued, task.title]);
    if (queueMore) return box.current?.focus();
    closeDialog();
    toast(`Queued: ${task.title}`, {
      action: { label: 'Open', onClick: () => router.push(`/tasks/${task.id}`) },
    });
  }

  const footer = (busy: boolean): ReactNode => (
    <div className="grid grid-cols-1 gap-2">
      <div className="flex items-center justify-end gap-3">
        <span className="flex-1 pointer-coarse:hidden">
          <Kbd>{platform() === 'apple' ? '⌘' : 'Ctrl'} Enter</Kbd>
        </span>
        <Switch
          label="Queue more"
          checked={queueMore}
          onChange={(on) => useRemembered.setState({ queueMore: on })}
        />
        <Button type="submit" variant="primary" busy={busy} className="max-sm:grow">
          Queue task
        </Button>
      </div>
      <p role="status" className="flex items-center gap-1.5 text-xs text-muted empty:hidden">
        {queued.length > 0 && (
          <>
            <CircleCheck className="size-3.5 text-good" />
            <span className="truncate">
              {count(queued.length, 'task')} queued. The last: {queued.at(-1)}
            </span>
          </>
        )}
      </p>
    </div>
  );

  return (
    <Form onSubmit={queue} footer={footer}>
      <Words ref={box} autoFocus isCommand={isCommand} value={words} onChange={setWords} />
      <WishFields takesCommand {...props} />
      <MoreOptions
        {...props}
        notes={[
          title !== '' && 'a title',
          paths !== '' && 'owned paths',
          dependsOn.length > 0 && `after ${count(dependsOn.length, 'task')}`,
          mayChangeNothing && 'may change nothing',
        ]}
      >
        <Field
          label="Title"
          placeholder={`The start of the ${field}`}
          maxLength={LIMITS.nameChars}
          value={title}
          onChange={({ target }) => setTitle(target.value)}
        />
        <PathsField value={paths} onChange={setPaths} />
        <DependencyPicker projectId={projectId} chosen={dependsOn} onChange={setDependsOn} />
        <div className="-ml-1.5">
          <Switch label="It may change nothing" checked={mayChangeNothing} onChange={setMayChangeNothing} />
        </div>
      </MoreOptions>
    </Form>
  );
}
