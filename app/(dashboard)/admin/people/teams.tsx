// A team, and what an admin can do to it.
import { Lock, LockOpen, Pencil, Trash2, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { askForText } from '@/app/ui/ask';
import { openDialog } from '@/app/ui/dialog';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import type { Team } from '@/lib/contracts/people';
import { count } from '@/lib/format';
import { DeleteDialog } from './delete-dialog';
import { Row } from './row';

export function askForTeam(): void {
  askForText({
    title: 'Add a team',
    label: 'Name',
    value: '',
    help: 'To put users in it, edit or invite them.',
    save: (name) => change('teams.create', { name }),
  });
}

function menuOf(team: Team): MenuItem[][] {
  const { id, name } = team;
  const rename = (): void =>
    askForText({
      title: 'Rename team',
      label: 'Name',
      value: name,
      save: (value) => change('teams.update', { id, name: value }),
    });
  const remove = (): void => openDialog(<DeleteDialog kind="teams" id={id} name={name} />);
  return [
    [
      { title: 'Rename', icon: Pencil, run: rename },
      {
        title: team.protected ? 'Stop protecting' : 'Protect from deletion',
        icon: team.protected ? LockOpen : Lock,
        run: () => attempt(change('teams.update', { id, protected: !team.protected })),
      },
    ],
    [{ title: 'Delete', icon: Trash2, danger: true, run: remove }],
  ];
}

export function TeamRow({ team }: { team: Team }): ReactNode {
  return (
    <Row
      icon={Users}
      name={team.name}
      badges={[team.protected && 'Protected']}
      actions={<Menu label={`Actions for the team ${team.name}`} groups={menuOf(team)} />}
    >
      <p className="text-xs text-muted">{count(team.members, 'user')}</p>
    </Row>
  );
}
