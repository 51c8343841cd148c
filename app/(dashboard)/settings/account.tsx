// The account: its password, and signing out.
import { LogOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { endLogin } from '@/app/client/login';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { Dialog, openDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { NewPasswordFields, readNewPassword } from '@/app/ui/new-password';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { attempt } from '@/app/ui/toast';
import { RecoveryKeyRow } from './recovery-key';
import { signOut } from './sign-out';

async function changePassword(field: (name: string) => string): Promise<void> {
  const input = { currentPassword: field('currentPassword'), newPassword: readNewPassword(field) };
  await endLogin(() => api.call('auth.changePassword', input), { changed: 'password' });
}

function PasswordDialog(): ReactNode {
  return (
    <Dialog title="Change password">
      <Form
        onSubmit={changePassword}
        footer={(busy) => <DialogFooter action="Change password" busy={busy} />}
      >
        <Field
          label="Current password"
          name="currentPassword"
          type="password"
          autoComplete="current-password"
          required
        />
        <NewPasswordFields />
      </Form>
    </Dialog>
  );
}

export function Account(): ReactNode {
  const user = useRead('auth.me', {}).data;
  return (
    <Section title="Account">
      <ul className="card divide-y">
        <SettingRow title="Password" text="Changing it signs you out everywhere. Sessions keep running.">
          <Button onClick={() => openDialog(<PasswordDialog />)}>Change password</Button>
        </SettingRow>
        <RecoveryKeyRow />
        <SettingRow
          title={user ? `Signed in as ${user.username}` : 'Signed in'}
          text={
            user &&
            [`Role: ${user.role}`, user.teamName && `Team: ${user.teamName}`].filter(Boolean).join(' · ')
          }
        >
          <Button icon={LogOut} onClick={() => attempt(signOut())}>
            Sign out
          </Button>
        </SettingRow>
      </ul>
    </Section>
  );
}
