'use client';
// Tasks: the board, and the same tasks as a graph.
import { ListTree, Plus, SearchX, Sparkles, SquareKanban } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useCan } from '@/app/client/permissions';
import { useProjects } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { GUTTER } from '@/app/ui/page-frame';
import { EmptyState, ErrorNote, Skeleton } from '@/app/ui/states';
import { Body } from '@/app/ui/tabbed-frame';
import type { TaskStatus } from '@/lib/contracts/tasks';
import { LIMITS } from '@/lib/limits';
import { Columns } from './board/columns';
import { Filters, SEARCH_ID } from './board/filters';
import { Concurrency, PauseButton, PausedNote } from './board/queue-controls';
import { type Board, countsOf, useBoard, useFilter } from './board/use-board';
import { TasksFrame } from './frame';
import { DependencyGraph, GRAPH_TASKS } from './graph/graph';
import { openNewWork } from './make/open-new-work';
import { Progress } from './progress';

const FIRST_CARDS = 20;
const MORE_CARDS = 80;

function useBoardKeys(mayWrite: boolean, projectId: string | undefined): void {
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const { key, target, ctrlKey, metaKey, altKey } = event;
      if (ctrlKey || metaKey || altKey || !(target instanceof Element)) return;
      if (target.closest('input, textarea, select') || document.querySelector('[role=dialog], [role=menu]'))
        return;
      if (key === '/') document.getElementById(SEARCH_ID)?.focus();
      else if (key === 'n' && mayWrite) openNewWork('task', projectId);
      else return;
      event.preventDefault();
    }
    window.addEventListener('keydown', onKeyDown);
    return () => window.removeEventListener('keydown', onKeyDown);
  }, [mayWrite, projectId]);
}

function NewTask({ projectId }: { projectId?: string }): ReactNode {
  return (
    <Button variant="primary" icon={Plus} title="New task (N)" onClick={() => openNewWork('task', projectId)}>
      New task
    </Button>
  );
}

const totalOf = (columns: Board): number =>
  Object.values(columns).reduce((sum, column) => sum + column.total, 0);

function NoTasks({ mayWrite, projectId }: { mayWrite: boolean; projectId?: string }): ReactNode {
  return (
    <Body className="max-w-none">
      <EmptyState
        icon={SquareKanban}
        title="No tasks yet"
        text="A task is work that an agent does without you, in a workspace of its own. You review the result, and it lands in your branch."
      >
        {mayWrite && (
          <>
            <span className="w-full">
              <NewTask projectId={projectId} />
            </span>
            <Button icon={ListTree} onClick={() => openNewWork('plan', projectId)}>
              Import a plan
            </Button>
            <Button icon={Sparkles} onClick={() => openNewWork('goal', projectId)}>
              Describe a goal
            </Button>
          </>
        )}
      </EmptyState>
    </Body>
  );
}

export default function TasksPage(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const filter = useFilter();
  const { projectId } = filter;
  const isGraph = query.get('view') === 'graph';
  const mayWrite = useCan()('tasks:write', projectId);
  const projects = useProjects().data ?? [];
  const [more, setMore] = useState<Partial<Record<TaskStatus, number>>>({});
  const limit = isGraph ? GRAPH_TASKS : Math.max(FIRST_CARDS, ...Object.values(more));
  const board = useBoard({ ...filter, limit });
  const isEmpty = board.data && totalOf(board.data) === 0 && !filter.search && !filter.planId;
  // While a search is being cleared, the cards are still those that it let through.
  const isUnused = isEmpty && !projectId && !board.isPlaceholderData;
  useBoardKeys(mayWrite, projectId);

  const shown = (status: TaskStatus): number => more[status] ?? FIRST_CARDS;
  const showMore = (status: TaskStatus): void =>
    setMore({ ...more, [status]: Math.min(shown(status) + MORE_CARDS, LIMITS.pageItems) });

  function view(columns: Board): ReactNode {
    const total = totalOf(columns);
    if (isEmpty) return <NoTasks {...{ mayWrite, projectId }} />;
    if (total === 0)
      return (
        <EmptyState icon={SearchX} title="No task matches">
          <Button onClick={() => setQuery({ q: '', plan: '', project: '' })}>Clear the filters</Button>
        </EmptyState>
      );
    if (!isGraph)
      return (
        <Columns
          {...{ columns, shown, showMore }}
          isFresh={board.isFetchedAfterMount}
          namesProject={!projectId && projects.length > 1}
        />
      );
    // What has ended comes last, and is the first to be left out.
    const { done, cancelled, ...open } = columns;
    const tasks = [...Object.values(open).reverse(), done, cancelled].flatMap(({ items }) => items);
    return <DependencyGraph tasks={tasks} total={total} className={classes('min-h-0 flex-1 pb-4', GUTTER)} />;
  }

  return (
    <TasksFrame
      tab={isGraph ? 'Graph' : 'Board'}
      actions={
        <>
          <PauseButton onlyToResume={isUnused} />
          {mayWrite && !isEmpty && <NewTask projectId={projectId} />}
        </>
      }
    >
      <PausedNote />
      {!isUnused && (
        <div className={classes('flex shrink-0 flex-wrap items-center gap-2 py-3', GUTTER)}>
          <Filters>
            <Concurrency />
          </Filters>
          {board.data && totalOf(board.data) > 0 && (
            <Progress counts={countsOf(board.data)} className="w-full md:ml-auto md:w-72" />
          )}
        </div>
      )}
      {board.data ? (
        view(board.data)
      ) : (
        <div className={GUTTER}>
          {board.error ? <ErrorNote error={board.error} retry={board.refetch} /> : <Skeleton />}
        </div>
      )}
    </TasksFrame>
  );
}
