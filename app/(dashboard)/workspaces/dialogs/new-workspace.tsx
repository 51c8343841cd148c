// Makes a workspace, on a new branch or on one that exists here or on a remote.
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useNameOnMachine } from '@/app/client/machines';
import { useWorkProjects } from '@/app/client/permissions';
import { useRead, useWorkspaces } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Choice, Field, Select } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Note } from '@/app/ui/states';
import type { Branch } from '@/lib/contracts/git';
import type { Project } from '@/lib/contracts/projects';
import type { Workspace } from '@/lib/contracts/workspaces';
import { useDraft } from '../../home/draft';
import { whyMainOnly } from '../naming';
import { RefPicker } from '../ref-picker';
import { BaseField } from './base-field';

const KINDS = [
  { value: 'new', label: 'New branch' },
  { value: 'existing', label: 'Existing branch' },
] as const;

/** The name that it has, or would get, here. A remote's own name may hold a slash. */
function localName({ name, isRemote }: Branch, remotes: string[]): string {
  const remote = isRemote && remotes.findLast((each) => name.startsWith(`${each}/`));
  return remote ? name.slice(remote.length + 1) : name;
}

function BranchForm({ main }: { main: Workspace }): ReactNode {
  const router = useRouter();
  const [kind, setKind] = useState<(typeof KINDS)[number]['value']>('new');
  const [typed, setTyped] = useState('');
  const [picked, setPicked] = useState('');
  const [base, setBase] = useState<string>();
  const branches = useRead('git.branches', { id: main.id }).data?.items ?? [];
  const remotes = useRead('git.remotes', { id: main.id }).data?.items.map(({ name }) => name) ?? [];
  const localNames = new Set(branches.filter(({ isRemote }) => !isRemote).map(({ name }) => name));
  const isFree = (branch: Branch): boolean =>
    branch.isRemote ? !localNames.has(localName(branch, remotes)) : !branch.checkedOutAt;

  const existing = branches.find(({ name }) => name === picked);
  const newName = typed.replace(/^ +| +$/g, '');
  const branch = kind === 'new' ? newName : existing && localName(existing, remotes);
  const isTaken = branches.some((each) => localName(each, remotes) === newName);

  async function create(): Promise<void> {
    const { id } = await change('workspaces.create', { projectId: main.projectId, branch, base });
    closeDialog();
    router.push(`/workspaces/${id}`);
  }

  return (
    <Form
      onSubmit={create}
      footer={(busy) => <DialogFooter action="Create workspace" busy={busy} disabled={!branch} />}
    >
      <Choice label="Kind of branch" value={kind} options={KINDS} onChange={setKind} />
      {kind === 'new' ? (
        <Field
          label="Branch name"
          autoFocus
          placeholder="fix/login"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
          help={
            isTaken
              ? 'This branch exists already. The workspace will take it up as it is.'
              : 'It is checked out in a folder of its own, so work there disturbs no other.'
          }
        />
      ) : (
        <div className="grid grid-cols-1 gap-1.5">
          <span className="font-medium">Branch</span>
          <RefPicker label="Branch" workspaceId={main.id} value={picked} onChange={setPicked} only={isFree} />
          <p className="text-xs text-muted">A branch that is checked out elsewhere is not listed.</p>
        </div>
      )}
      <BaseField workspaceId={main.id} base={base ?? main.branch ?? 'HEAD'} onChange={setBase} />
    </Form>
  );
}

/** The one that the address is about, or else the one that work was last started in. */
function projectOnPage(projects: Project[], workspaces: Workspace[]): string | null {
  const isShown = ({ id }: { id: string }): boolean => location.pathname.includes(id);
  return projects.find(isShown)?.id ?? workspaces.find(isShown)?.projectId ?? useDraft.getState().projectId;
}

/** Without `projectId`, it asks for the project too. */
export function NewWorkspace({ projectId }: { projectId?: string }): ReactNode {
  const nameOnMachine = useNameOnMachine();
  const projects = useWorkProjects();
  const workspaces = useWorkspaces().data ?? [];
  const [chosenId, setChosenId] = useState(projectId ?? projectOnPage(projects, workspaces));
  const project = projects.find(({ id }) => id === chosenId) ?? projects[0];
  const main = workspaces.find(({ id }) => id === project?.mainWorkspaceId);
  const obstacle = main ? whyMainOnly(main) : 'A workspace belongs to a project. Add one first.';

  return (
    <Dialog title={projectId && project ? `New workspace in ${project.name}` : 'New workspace'}>
      <div className="grid grid-cols-1 gap-4">
        {!projectId && projects.length > 1 && (
          <div className="grid grid-cols-1 gap-1.5">
            <span className="font-medium">Project</span>
            <Select label="Project" value={project?.id} onChange={setChosenId}>
              {projects.map(({ id, ...one }) => (
                <option key={id} value={id}>
                  {nameOnMachine(one)}
                </option>
              ))}
            </Select>
          </div>
        )}
        {main && !obstacle ? <BranchForm key={main.id} main={main} /> : <Note>{obstacle}</Note>}
      </div>
    </Dialog>
  );
}
