// What can be done to a project.
import { Pencil, ShieldCheck, ShieldOff, Trash2 } from 'lucide-react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import type { Can } from '@/app/client/permissions';
import { askForText, askToConfirm } from '@/app/ui/ask';
import { openDialog } from '@/app/ui/dialog';
import type { MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import { allPages } from '@/lib/client';
import type { Project } from '@/lib/contracts/projects';
import type { Session } from '@/lib/contracts/sessions';
import { count } from '@/lib/format';
import { shareItem } from '../sharing/open-share';

export function openAddProject(): void {
  attempt(import('./add-project').then(({ AddProject }) => openDialog(<AddProject />)));
}

function rename({ id, name }: Project): void {
  askForText({
    title: 'Rename project',
    label: 'Name',
    value: name,
    help: 'The folder keeps its name.',
    save: (value) => change('projects.rename', { id, name: value }),
  });
}

/** With `run`, it is the question before something that needs trust. */
export function askToTrust({ id, name, access, ownerName }: Project, run?: () => Promise<unknown>): void {
  if (access !== 'own')
    return void toast.error(`“${name}” is not trusted.`, { description: `Only ${ownerName} can trust it.` });
  askToConfirm({
    title: `Trust “${name}”?`,
    text: 'Its install scripts, its git hooks, and the setup and stop commands of its drover.toml will run without asking, and its services can be started. All run as the server’s user.',
    action: run ? 'Trust and run' : 'Trust project',
    run: () => change('projects.trust', { id, trusted: true }).then(run),
  });
}

function remove(project: Project, running: number, onRemoved?: () => void): void {
  const { id, name, path } = project;
  /** Its services may always be stopped. A session that started after the question makes the server refuse. */
  async function run(): Promise<void> {
    const now = await allPages((cursor) => api.call('sessions.list', { projectId: id, cursor }));
    await change('projects.remove', { id, killSessions: running > 0 || runningIn(project, now) === 0 });
    onRemoved?.();
  }
  const ending =
    running > 0 ? `${count(running, 'running session')} will end.` : 'No session is running in it.';
  askToConfirm({
    title: `Remove “${name}”?`,
    text: `${ending} Any services will stop. The folder ${path} stays as it is, and adding it again brings its sessions back.`,
    action: 'Remove project',
    run,
  });
}

export function runningIn(project: Project, sessions: Session[]): number {
  return sessions.filter(({ projectId, status }) => projectId === project.id && status === 'running').length;
}

export function projectActions(
  project: Project,
  sessions: Session[],
  can: Can,
  onRemoved?: () => void,
): MenuItem[][] {
  if (!can('own', project.id)) return [];
  const distrust = (): void => attempt(change('projects.trust', { id: project.id, trusted: false }));
  return [
    [
      shareItem({ name: project.name, projectId: project.id }),
      { title: 'Rename', icon: Pencil, run: () => rename(project) },
      project.trusted
        ? { title: 'Stop trusting', icon: ShieldOff, run: distrust }
        : { title: 'Trust', icon: ShieldCheck, run: () => askToTrust(project) },
      {
        title: 'Remove',
        icon: Trash2,
        danger: true,
        run: () => remove(project, runningIn(project, sessions), onRemoved),
      },
    ],
  ];
}
