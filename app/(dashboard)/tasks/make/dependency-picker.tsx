// Chooses the tasks that must land first.
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { useRead } from '@/app/client/queries';
import { Input, Labelled } from '@/app/ui/fields';
import { Loaded } from '@/app/ui/states';
import type { Page } from '@/lib/contracts/common';
import type { TaskCard } from '@/lib/contracts/tasks';
import { LIMITS } from '@/lib/limits';
import { StatusIcon } from '../status';
import { TickRow } from '../tick-row';
import { useSettled } from '../use-settled';

const LISTED = 30;

interface PickerProps {
  projectId: string;
  /** The task that is being edited. */
  ownId?: string;
  chosen: string[];
  onChange: (ids: string[]) => void;
}

function Row({ id, listed, chosen, onChange }: PickerProps & { id: string; listed?: TaskCard }): ReactNode {
  const single = useRead('tasks.get', { id }, { enabled: !listed });
  const task = listed ?? single.data;
  return (
    <TickRow
      checked={chosen.includes(id)}
      onChange={(checked) => onChange(checked ? [...chosen, id] : chosen.filter((other) => other !== id))}
    >
      {task && <StatusIcon status={task.status} />}
      <span className="truncate">{task?.title ?? single.error?.message ?? '…'}</span>
    </TickRow>
  );
}

export function DependencyPicker(props: PickerProps): ReactNode {
  const { projectId, ownId, chosen } = props;
  const [typed, setTyped] = useState('');
  const input = { projectId, search: useSettled(typed.trim()) || undefined, limit: LISTED };
  const list = useQuery({
    queryKey: ['tasks.list', input],
    queryFn: () => api.call('tasks.list', input),
    placeholderData: keepPreviousData,
  });

  function rows({ items, nextCursor }: Page<TaskCard>): ReactNode {
    const open = items.filter(
      ({ id, status }) => id !== ownId && status !== 'done' && status !== 'cancelled',
    );
    const others = chosen.filter((id) => !open.some((task) => task.id === id)).slice(0, LISTED);
    const ids = [...others, ...open.map(({ id }) => id)];
    const none = nextCursor
      ? 'The newest tasks have ended. Search for an older one.'
      : 'No open task to wait for.';
    if (ids.length === 0) return <p className="text-xs text-muted">{none}</p>;
    return (
      <div className="max-h-36 overflow-y-auto rounded-md border">
        {ids.map((id) => (
          <Row key={id} id={id} listed={items.find((task) => task.id === id)} {...props} />
        ))}
      </div>
    );
  }

  return (
    <Labelled label="Depends on">
      {(link) => (
        <>
          <Input
            {...link}
            placeholder="Find a task"
            maxLength={LIMITS.searchChars}
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
            onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
          />
          <Loaded query={list}>{rows}</Loaded>
        </>
      )}
    </Labelled>
  );
}
