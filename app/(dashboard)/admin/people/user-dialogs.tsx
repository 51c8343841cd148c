// Adding a user, changing what they are given, and setting their password.
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { NewPasswordFields, readNewPassword } from '@/app/ui/new-password';
import type { ManagedUser, Standing } from '@/lib/contracts/people';
import { LIMITS } from '@/lib/limits';
import { NEW_STANDING, StandingFields, toSend } from './standing';

export function AddUserDialog(): ReactNode {
  const [standing, setStanding] = useState(NEW_STANDING);
  async function add(field: (name: string) => string): Promise<void> {
    const login = { username: field('username'), password: readNewPassword(field) };
    await change('users.create', { ...login, ...toSend(standing) });
    closeDialog();
  }
  return (
    <Dialog title="Add a user" wide>
      <Form onSubmit={add} footer={(busy) => <DialogFooter action="Add user" busy={busy} />}>
        <Field label="Username" name="username" required maxLength={LIMITS.nameChars} />
        <div className="grid gap-4 sm:grid-cols-2">
          <NewPasswordFields />
        </div>
        <StandingFields value={standing} onChange={setStanding} />
      </Form>
    </Dialog>
  );
}

export function EditUserDialog({ user }: { user: ManagedUser }): ReactNode {
  const [standing, setStanding] = useState<Standing>(user);
  return (
    <Dialog title={`Edit ${user.username}`} wide>
      <Form
        onSubmit={() => change('users.update', { id: user.id, ...toSend(standing) }).then(closeDialog)}
        footer={(busy) => <DialogFooter action="Save" busy={busy} />}
      >
        <StandingFields value={standing} onChange={setStanding} />
      </Form>
    </Dialog>
  );
}

export function PasswordDialog({ user: { id, username } }: { user: ManagedUser }): ReactNode {
  async function save(field: (name: string) => string): Promise<void> {
    await change('users.update', { id, password: readNewPassword(field) });
    closeDialog();
    toast(`${username} has a new password`);
  }
  return (
    <Dialog title={`New password for ${username}`}>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Set password" busy={busy} />}>
        <p className="text-muted">It signs them out everywhere, and ends their recovery key.</p>
        <NewPasswordFields />
      </Form>
    </Dialog>
  );
}
