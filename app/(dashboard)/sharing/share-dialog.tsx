// Who a project or a session is shared with, and the form that adds someone.
import { useId, useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Dialog } from '@/app/ui/dialog';
import { Choice, Input, Select } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { List } from '@/app/ui/list';
import { Note, Nothing } from '@/app/ui/states';
import type { Party, SharedAccess } from '@/lib/contracts/shares';
import { LIMITS } from '@/lib/limits';
import { ShareRow } from './share-row';
import { waysToShare } from './ways';

export interface Shared {
  name: string;
  projectId: string;
  sessionId?: string;
}

function AddShare({ projectId, sessionId }: Shared): ReactNode {
  const [kind, setKind] = useState<Party['kind']>('user');
  const [name, setName] = useState('');
  const [access, setAccess] = useState<SharedAccess>('read');
  const candidates = useRead('shares.candidates', {}, { staleTime: 0 }).data?.items ?? [];
  const listId = useId();
  const ways = waysToShare(sessionId);

  async function add(): Promise<void> {
    await change('shares.set', { projectId, sessionId, access, [kind]: name.trim() });
    setName('');
  }

  return (
    <Form
      onSubmit={add}
      footer={(busy) => (
        <Button type="submit" variant="primary" busy={busy} className="sm:ml-auto">
          Share
        </Button>
      )}
    >
      <div className="flex flex-wrap items-center gap-2">
        <Select label="Share with" value={kind} onChange={(value) => setKind(value as Party['kind'])}>
          <option value="user">A person</option>
          <option value="team">A team</option>
        </Select>
        <Input
          aria-label={kind === 'user' ? 'Username' : 'Team name'}
          placeholder={kind === 'user' ? 'Username' : 'Team name'}
          list={listId}
          required
          autoFocus
          maxLength={LIMITS.nameChars}
          value={name}
          onChange={(event) => setName(event.target.value)}
          className="flex-1 basis-32"
        />
        <datalist id={listId}>
          {candidates.map((party) => party.kind === kind && <option key={party.id} value={party.name} />)}
        </datalist>
        <div className="max-sm:w-full">
          <Choice label="They can" value={access} options={Object.values(ways)} onChange={setAccess} />
        </div>
      </div>
      <Note tone={access === 'write' ? 'warning' : 'info'}>{ways[access].gives}</Note>
    </Form>
  );
}

export function ShareDialog(shared: Shared): ReactNode {
  const { name, projectId, sessionId } = shared;
  const shares = useRead('shares.list', { projectId }, { staleTime: 0 });
  // A session is also open to those who have its project.
  const items = shares.data?.items.filter(
    (share) => !sessionId || share.sessionId === null || share.sessionId === sessionId,
  );
  return (
    <Dialog title={`Share “${name}”`} wide>
      <div className="grid grid-cols-1 gap-5">
        <AddShare {...shared} />
        <List
          query={{ ...shares, data: items }}
          label="Shared with"
          empty={<Nothing>Only you can see this {sessionId ? 'session' : 'project'}.</Nothing>}
        >
          {(share) => <ShareRow key={share.id} share={share} inSession={sessionId !== undefined} />}
        </List>
      </div>
    </Dialog>
  );
}
