// What can be done to a project.
import { Pencil, ShieldCheck, ShieldOff, Trash2 } from 'lucide-react';
import { change } from '@/app/client/changes';
import type { Can } from '@/app/client/permissions';
import { askForText, askToConfirm } from '@/app/ui/ask';
import { openDialog } from '@/app/ui/dialog';
import type { MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import type { Project } from '@/lib/contracts/projects';
import type { Session } from '@/lib/contracts/sessions';
import { count } from '@/lib/format';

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

export function askToTrust({ id, name }: Project): void {
  askToConfirm({
    title: `Trust “${name}”?`,
    text: 'Its install scripts, its git hooks, and the setup and stop commands of its drover.toml will run without asking, as the server’s user.',
    action: 'Trust project',
    run: () => change('projects.trust', { id, trusted: true }),
  });
}

function remove({ id, name, path }: Project, running: number, onRemoved?: () => void): void {
  const ending =
    running > 0 ? `${count(running, 'running session')} will end.` : 'No session is running in it.';
  askToConfirm({
    title: `Remove “${name}”?`,
    text: `${ending} The folder ${path} stays as it is, and adding it again brings its sessions back.`,
    action: 'Remove project',
    // A session that started after the question was asked makes the server refuse.
    run: () => change('projects.remove', { id, killSessions: running > 0 }).then(onRemoved),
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
  if (!can('projects:write')) return [];
  const distrust = (): void => attempt(change('projects.trust', { id: project.id, trusted: false }));
  return [
    [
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
