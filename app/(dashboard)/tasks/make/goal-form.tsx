// Has an agent draft a plan for a goal.
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { useKeptText } from '../kept';
import { Words } from '../words';
import { MoreOptions } from './more-options';
import { optionsOf, useWish } from './wish';
import { AgentNote, ROW, SkipPermissions, WorkerFields } from './wish-fields';

export function GoalForm({ projectId }: { projectId: string }): ReactNode {
  const router = useRouter();
  const { wish, onChange } = useWish(projectId);
  const [goal, setGoal] = useKeptText('goal');

  async function draft(): Promise<void> {
    const { agent, model, skipPermissions, sandbox, base, labels } = optionsOf(wish);
    const task = await change('plans.draft', {
      id: projectId,
      goal,
      agent,
      model,
      skipPermissions,
      sandbox,
      base,
      labels,
    });
    setGoal(undefined);
    closeDialog();
    router.push(`/tasks/${task.id}`);
  }

  return (
    <Form onSubmit={draft} footer={(busy) => <DialogFooter action="Draft a plan" busy={busy} />}>
      <Words
        label="Your goal"
        placeholder="What should be true when the work is done?"
        autoFocus
        value={goal}
        onChange={setGoal}
      />
      <p className="-mt-2 text-xs text-muted">
        An agent reads the code{wish.base && ` of ${wish.base}`} and drafts a plan. Nothing is built until you
        have edited and imported that.
      </p>
      <div className={ROW}>
        <WorkerFields projectId={projectId} worker={wish} onChange={onChange} />
      </div>
      <AgentNote projectId={projectId} {...wish} />
      <SkipPermissions {...{ wish, onChange }} />
      <MoreOptions without={['numbers']} {...{ projectId, wish, onChange }} />
    </Form>
  );
}
