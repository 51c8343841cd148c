// The dialog that adds a project: a folder that is there, a clone, or a new empty one.
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Choice, Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import type { InputOf } from '@/lib/contracts';
import { useDraft } from '../home/draft';
import { useMachineChoice } from '../machines/machine-select';
import { CloneForm } from './clone-form';
import { FolderPicker } from './folder-picker';

const SOURCES = [
  { value: 'folder', label: 'Folder' },
  { value: 'clone', label: 'Clone' },
  { value: 'empty', label: 'Empty' },
] as const;

async function addProject(input: InputOf<'projects.create'>, signal?: AbortSignal): Promise<void> {
  const project = await change('projects.create', input, signal);
  useDraft.setState({ projectId: project.id });
  closeDialog();
  toast(`Added “${project.name}”`);
}

function ParentField({ node }: { node?: string }): ReactNode {
  const firstRoot = useRead('folders.list', { node }).data?.path;
  return <Field label="Create in" name="parent" placeholder={firstRoot} />;
}

export function AddProject(): ReactNode {
  const [source, setSource] = useState<(typeof SOURCES)[number]['value']>('folder');
  const { node, select } = useMachineChoice();
  const add: typeof addProject = (input, signal) => addProject({ ...input, node }, signal);
  return (
    <Dialog title="Add a project" wide>
      <div className="grid grid-cols-1 gap-4">
        {select && (
          <div className="flex items-center gap-3 *:last:flex-1">
            <span className="font-medium">On the machine</span>
            {select}
          </div>
        )}
        <Choice label="Source" value={source} options={SOURCES} onChange={setSource} />
        {source === 'folder' && (
          <Form
            onSubmit={(field) => add({ path: field('path') })}
            footer={(busy) => <DialogFooter action="Add this folder" busy={busy} />}
          >
            <FolderPicker key={node} name="path" node={node} />
          </Form>
        )}
        {source === 'clone' && (
          <CloneForm clone={add}>
            <ParentField node={node} />
          </CloneForm>
        )}
        {source === 'empty' && (
          <Form
            onSubmit={(field) =>
              add({ empty: true, name: field('name'), parent: field('parent') || undefined })
            }
            footer={(busy) => <DialogFooter action="Create project" busy={busy} />}
          >
            <Field
              label="Name"
              name="name"
              required
              help="A new folder of this name, with a new git repository in it."
            />
            <ParentField node={node} />
          </Form>
        )}
      </div>
    </Dialog>
  );
}
