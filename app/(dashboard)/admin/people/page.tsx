'use client';
// Users, open invitations and teams.
import { Link2, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { usePaged } from '@/app/client/paged';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { List, NextPage } from '@/app/ui/list';
import { Section } from '@/app/ui/page-frame';
import { Nothing } from '@/app/ui/states';
import { LIMITS } from '@/lib/limits';
import { useCommands } from '../../shell/commands';
import { AdminFrame } from '../frame';
import { InvitationRow, InviteDialog } from './invitations';
import { askForTeam, TeamRow } from './teams';
import { AddUserDialog } from './user-dialogs';
import { UserRow } from './user-row';

const invite = (): void => openDialog(<InviteDialog />);
const addUser = (): void => openDialog(<AddUserDialog />);

export default function PeoplePage(): ReactNode {
  const users = usePaged(['users.list', 'paged'], (cursor) =>
    api.call('users.list', { limit: LIMITS.pageItems, cursor }),
  );
  const invitations = useRead('invitations.list', {});
  const teams = useRead('teams.list', {});
  useCommands([
    { title: 'Invite someone', icon: Link2, run: invite },
    { title: 'Add a user', icon: Plus, run: addUser },
    { title: 'Add a team', icon: Plus, run: askForTeam },
  ]);

  return (
    <AdminFrame
      tab="People"
      actions={
        <Button variant="primary" icon={Link2} onClick={invite}>
          Invite someone
        </Button>
      }
    >
      <Section
        title="Users"
        count={users.hasNextPage ? undefined : users.data?.length}
        actions={
          <Button icon={Plus} onClick={addUser}>
            Add a user
          </Button>
        }
      >
        <List query={users} empty={null}>
          {(user) => <UserRow key={user.id} user={user} />}
        </List>
        <NextPage query={users}>Show more users</NextPage>
      </Section>
      <Section title="Invitations" count={invitations.data?.items.length || undefined}>
        <List
          query={invitations}
          empty={<Nothing>None is open. An invitation is a link with which one person joins.</Nothing>}
        >
          {(invitation) => <InvitationRow key={invitation.id} invitation={invitation} />}
        </List>
      </Section>
      <Section
        title="Teams"
        count={teams.data?.items.length || undefined}
        actions={
          <Button icon={Plus} onClick={askForTeam}>
            Add a team
          </Button>
        }
      >
        <List
          query={teams}
          empty={<Nothing>None yet. A project or a session can be shared with a whole team.</Nothing>}
        >
          {(team) => <TeamRow key={team.id} team={team} />}
        </List>
      </Section>
    </AdminFrame>
  );
}
