// The dialog that makes work: a task, a race, a task from an issue, a plan, or a draft of one.
import { Folder } from 'lucide-react';
import { useState, type ComponentType, type ReactNode } from 'react';
import { useWorkProjects } from '@/app/client/permissions';
import { useProjects } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Dialog } from '@/app/ui/dialog';
import { Choice } from '@/app/ui/fields';
import { EmptyState, Loaded } from '@/app/ui/states';
import { ImportForm } from '../../plans/import/import-form';
import { openAddProject } from '../../projects/project-actions';
import { ProjectSelect } from '../project-select';
import { GoalForm } from './goal-form';
import { IssueForm } from './issue-form';
import { RaceForm } from './race-form';
import { TaskForm } from './task-form';
import { useRemembered } from './wish';

export type WorkKind = 'task' | 'race' | 'issue' | 'plan' | 'goal';

const KINDS: Record<WorkKind, { label: string; title: string; Form: ComponentType<{ projectId: string }> }> =
  {
    task: { label: 'Task', title: 'New task', Form: TaskForm },
    race: { label: 'Race', title: 'Race several agents', Form: RaceForm },
    issue: { label: 'Issue', title: 'A task from an issue', Form: IssueForm },
    plan: { label: 'Plan', title: 'Import a plan', Form: ImportForm },
    goal: { label: 'Goal', title: 'Describe a goal', Form: GoalForm },
  };
const OPTIONS = Object.entries(KINDS).map(([value, { label }]) => ({ value: value as WorkKind, label }));

export function NewWork(given: { kind: WorkKind; projectId?: string }): ReactNode {
  const [kind, setKind] = useState(given.kind);
  const [wanted, setWanted] = useState(given.projectId ?? useRemembered.getState().projectId);
  const projects = useProjects();
  const open = useWorkProjects();
  const project = open.find(({ id }) => id === wanted) ?? open[0];
  const { title, Form } = KINDS[kind];

  function choose(projectId: string): void {
    setWanted(projectId);
    useRemembered.setState({ projectId });
  }

  return (
    <Dialog title={title} wide>
      {project ? (
        <>
          <div className="mb-4 flex gap-2 max-sm:flex-col sm:items-center sm:justify-between max-sm:[&_label]:px-1">
            <Choice label="Kind of work" value={kind} options={OPTIONS} onChange={setKind} />
            <ProjectSelect toWork value={project.id} onChange={choose} />
          </div>
          <Form key={project.id} projectId={project.id} />
        </>
      ) : (
        <Loaded query={projects}>
          {() => (
            <EmptyState icon={Folder} title="Tasks need a project" text="Add a git repository first.">
              <Button onClick={openAddProject}>Add a project</Button>
            </EmptyState>
          )}
        </Loaded>
      )}
    </Dialog>
  );
}
