// A user, and what an admin can do to them.
import { KeyRound, Lock, LockOpen, Pencil, Trash2, User, UserCheck, UserX } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { openDialog } from '@/app/ui/dialog';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { Age } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import type { ManagedUser } from '@/lib/contracts/people';
import { DeleteDialog } from './delete-dialog';
import { Row } from './row';
import { StandingLines } from './standing';
import { EditUserDialog, PasswordDialog } from './user-dialogs';

function menuOf(user: ManagedUser, isMe: boolean): MenuItem[][] {
  const { id, username } = user;
  const edit = { title: 'Edit', icon: Pencil, run: () => openDialog(<EditUserDialog user={user} />) };
  const protect = {
    title: user.protected ? 'Stop protecting' : 'Protect from deletion',
    icon: user.protected ? LockOpen : Lock,
    run: () => attempt(change('users.update', { id, protected: !user.protected })),
  };
  if (isMe) return [[edit, protect]];

  const disable = (): void =>
    askToConfirm({
      title: `Disable ${username}?`,
      text: 'They are signed out at once, and their keys stop working. Their sessions go on, and nothing is deleted.',
      action: 'Disable',
      run: () => change('users.update', { id, disabled: true }),
    });
  const enable = (): void => attempt(change('users.update', { id, disabled: false }));
  const remove = (): void => openDialog(<DeleteDialog kind="users" id={id} name={username} />);
  return [
    [
      edit,
      { title: 'New password', icon: KeyRound, run: () => openDialog(<PasswordDialog user={user} />) },
      protect,
    ],
    [
      user.disabled
        ? { title: 'Enable', icon: UserCheck, run: enable }
        : { title: 'Disable', icon: UserX, run: disable },
      { title: 'Delete', icon: Trash2, danger: true, run: remove },
    ],
  ];
}

export function UserRow({ user }: { user: ManagedUser }): ReactNode {
  const { username, disabled, lastSeenAt } = user;
  const isMe = useRead('auth.me', {}).data?.id === user.id;
  return (
    <Row
      icon={disabled ? UserX : User}
      name={username}
      badges={[isMe && 'You', disabled && 'Disabled', user.protected && 'Protected']}
      actions={<Menu label={`Actions for ${username}`} groups={menuOf(user, isMe)} />}
    >
      <StandingLines standing={user}>
        {lastSeenAt ? (
          <>
            Seen <Age since={lastSeenAt} suffix=" ago" />
          </>
        ) : (
          'Not signed in'
        )}
      </StandingLines>
    </Row>
  );
}
