// The recovery key: making one, and showing it once.
import { Download } from 'lucide-react';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { saveFile } from '@/app/client/download';
import { refresh, useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { Dialog, openDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { SettingRow } from '@/app/ui/setting-row';
import { showOnce } from '@/app/ui/shown-once';
import { Note } from '@/app/ui/states';

function showKey(username: string, key: string): void {
  const text = `Drover recovery key for ${username}\n\n${key}\n\nIt works once, at ${location.origin}/recover\n`;
  showOnce({
    title: 'Your recovery key',
    value: key,
    noun: 'key',
    advice: 'Keep it as you would a password: with your username, it lets anyone in.',
    actions: (
      <Button icon={Download} onClick={() => saveFile(new Blob([text]), 'drover-recovery-key.txt')}>
        Download
      </Button>
    ),
  });
}

function askForKey(username: string, replaces: boolean): void {
  async function make(field: (name: string) => string): Promise<void> {
    showKey(username, (await api.call('auth.createRecoveryKey', { password: field('password') })).key);
    await refresh(['auth.me']);
  }
  openDialog(
    <Dialog title="Make a recovery key">
      <Form onSubmit={make} footer={(busy) => <DialogFooter action="Make the key" busy={busy} />}>
        {replaces && <p className="text-muted">The key that you have now will stop working.</p>}
        <Field
          label="Your password"
          name="password"
          type="password"
          autoComplete="current-password"
          required
        />
      </Form>
    </Dialog>,
  );
}

export function RecoveryKeyRow(): ReactNode {
  const me = useRead('auth.me', {}).data;
  const has = me?.hasRecoveryKey === true;
  return (
    <SettingRow
      title="Recovery key"
      text={`It sets a forgotten password, once. ${me ? (has ? 'You have one.' : 'You have none.') : ''}`}
    >
      <Button disabled={!me} onClick={() => me && askForKey(me.username, has)}>
        {has ? 'Replace the key' : 'Make a key'}
      </Button>
    </SettingRow>
  );
}

/** Where /recover leads. */
export function RecoveredNote(): ReactNode {
  const me = useRead('auth.me', {}).data;
  if (!useSearchParams().has('recovered') || !me || me.hasRecoveryKey) return null;
  return (
    <Note actions={<Button onClick={() => askForKey(me.username, false)}>Make a new key</Button>}>
      Your password is changed, and your recovery key is used up.
    </Note>
  );
}
