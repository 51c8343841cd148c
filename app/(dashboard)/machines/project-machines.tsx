// A project's own machine, and the copies on others that run its tasks too.
import { CloudOff, Plus, Server } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useMachine, useMachines } from '@/app/client/machines';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { askToConfirm, DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Labelled, Select } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { Loaded } from '@/app/ui/states';
import { Badge } from '@/app/ui/text';
import type { NodeState } from '@/lib/contracts/nodes';
import type { Project } from '@/lib/contracts/projects';

function AddCopy({ project, machines }: { project: Project; machines: NodeState[] }): ReactNode {
  const [node, setNode] = useState(machines[0]?.id ?? '');
  const [chosen, setRemote] = useState<string>();
  const remotes = useRead('git.remotes', { id: project.mainWorkspaceId }).data?.items ?? [];
  const remote = chosen ?? (remotes.find(({ name }) => name === 'origin') ?? remotes[0])?.name;
  return (
    <Dialog title={`Run tasks of “${project.name}” on another machine`}>
      <Form
        onSubmit={() => change('copies.add', { id: project.id, node, remote }).then(closeDialog)}
        footer={(busy) => <DialogFooter action="Make a copy" busy={busy} />}
      >
        <Labelled
          label="Machine"
          help="It clones the project from the remote, and must be able to push there."
        >
          {(link) => (
            <Select {...link} label="Machine" value={node} onChange={setNode}>
              {machines.map(({ id, name }) => (
                <option key={id} value={id}>
                  {name}
                </option>
              ))}
            </Select>
          )}
        </Labelled>
        {remotes.length > 1 && (
          <Labelled label="Remote">
            {(link) => (
              <Select {...link} label="Remote" value={remote} onChange={setRemote}>
                {remotes.map(({ name }) => (
                  <option key={name}>{name}</option>
                ))}
              </Select>
            )}
          </Labelled>
        )}
        <p className="text-muted">
          Work travels between the machines through{' '}
          {remote ? `the remote ${remote}` : 'the project’s git remote'}, in hidden refs.{' '}
          <span className="text-ink">That includes commits which you have not pushed yet,</span> and anyone
          who can read the remote can fetch them. Its branches stay as they are.
        </p>
      </Form>
    </Dialog>
  );
}

function Row({
  nodeId,
  text,
  remove,
}: {
  nodeId: string;
  text: string;
  remove?: (name: string) => void;
}): ReactNode {
  const machine = useMachine(nodeId);
  if (!machine) return null;
  const { name, online, draining, labels } = machine;
  const Icon = online ? Server : CloudOff;
  const marks = [...(online ? (draining ? ['Draining'] : []) : ['Offline']), ...labels];
  return (
    <SettingRow title={name} text={text} icon={<Icon className={online ? 'text-muted' : 'text-attention'} />}>
      <span className="flex flex-wrap gap-1 empty:hidden">
        {marks.map((mark) => (
          <Badge key={mark}>{mark}</Badge>
        ))}
      </span>
      {remove && (
        <Button aria-label={`Remove the copy on ${name}`} onClick={() => remove(name)}>
          Remove
        </Button>
      )}
    </SettingRow>
  );
}

export function ProjectMachines({ project }: { project: Project }): ReactNode {
  const { id } = project;
  const copies = useRead('copies.list', { id });
  const owns = useCan()('own', id);
  const taken = [project.nodeId, ...(copies.data?.items ?? []).map(({ nodeId }) => nodeId)];
  const free = useMachines().filter((machine) => machine.online && !taken.includes(machine.id));

  const remove = (name: string): void =>
    askToConfirm({
      title: `Stop sending tasks to ${name}?`,
      text: 'Tasks that have begun there go on. The copy stays on its disk, and is used again if you add it back.',
      action: 'Remove the copy',
      run: () => change('copies.remove', { id, name }),
    });

  return (
    <Section
      title="Machines"
      actions={
        owns &&
        copies.data &&
        free.length > 0 && (
          <Button icon={Plus} onClick={() => openDialog(<AddCopy project={project} machines={free} />)}>
            Add a machine
          </Button>
        )
      }
    >
      <Loaded query={copies}>
        {({ items }) => (
          <ul className="card divide-y">
            <Row nodeId={project.nodeId} text="Has the project, and lands the work of its tasks." />
            {items.map(({ nodeId, remote, path }) => (
              <Row
                key={nodeId}
                nodeId={nodeId}
                text={`Runs its tasks in a copy from ${remote}, at ${path}`}
                remove={owns ? remove : undefined}
              />
            ))}
          </ul>
        )}
      </Loaded>
    </Section>
  );
}
