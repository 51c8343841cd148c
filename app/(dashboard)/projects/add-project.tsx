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

function ParentField(): ReactNode {
  const firstRoot = useRead('folders.list', {}).data?.path;
  return <Field label="Create in" name="parent" placeholder={firstRoot} />;
}

export function AddProject(): ReactNode {
  const [source, setSource] = useState<(typeof SOURCES)[number]['value']>('folder');
  return (
    <Dialog title="Add a project" wide>
      <div className="grid grid-cols-1 gap-4">
        <Choice label="Source" value={source} options={SOURCES} onChange={setSource} />
        {source === 'folder' && (
          <Form
            onSubmit={(field) => addProject({ path: field('path') })}
            footer={(busy) => <DialogFooter action="Add this folder" busy={busy} />}
          >
            <FolderPicker name="path" />
          </Form>
        )}
        {source === 'clone' && (
          <CloneForm clone={addProject}>
            <ParentField />
          </CloneForm>
        )}
        {source === 'empty' && (
          <Form
            onSubmit={(field) =>
              addProject({ empty: true, name: field('name'), parent: field('parent') || undefined })
            }
            footer={(busy) => <DialogFooter action="Create project" busy={busy} />}
          >
            <Field
              label="Name"
              name="name"
              required
              help="A new folder of this name, with an empty git repository."
            />
            <ParentField />
          </Form>
        )}
      </div>
    </Dialog>
  );
}
