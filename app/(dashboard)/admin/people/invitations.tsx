// Making an invitation, and an open one in the list.
import { Link2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { askToConfirm, DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { showOnce } from '@/app/ui/shown-once';
import { Note } from '@/app/ui/states';
import type { Invitation } from '@/lib/contracts/people';
import { LIMITS } from '@/lib/limits';
import { Row } from './row';
import { NEW_STANDING, StandingFields, StandingLines, toSend } from './standing';

const DEFAULT_DAYS = 7;

const isLoopback = (url: string): boolean => /^(localhost|127\.[\d.]+|\[::1\])$/.test(new URL(url).hostname);
const dayOf = (time: string): string => new Date(time).toLocaleDateString(undefined, { dateStyle: 'medium' });

function showLink({ url, code, expiresAt }: Invitation & { url: string; code: string }): void {
  // The address that this admin came by is known to work, through whatever proxy there is.
  const link = isLoopback(location.origin) ? url : `${location.origin}/join#${code}`;
  showOnce({
    title: 'Send them this link',
    value: link,
    noun: 'link',
    advice: `Whoever opens it first can join, until ${dayOf(expiresAt)}.`,
    note: isLoopback(link) && (
      <Note>
        This address works only on the server’s own machine. For anyone else, put the address by which they
        reach Drover before <code>/join</code>.
      </Note>
    ),
  });
}

export function InviteDialog(): ReactNode {
  const [standing, setStanding] = useState(NEW_STANDING);
  async function invite(field: (name: string) => string): Promise<void> {
    const own = { note: field('note').trim() || undefined, days: Number(field('days')) };
    showLink(await change('invitations.create', { ...own, ...toSend(standing) }));
  }
  return (
    <Dialog title="Invite someone" wide>
      <Form onSubmit={invite} footer={(busy) => <DialogFooter action="Make the link" busy={busy} />}>
        <div className="grid gap-4 sm:grid-cols-2">
          <Field
            label="Who it is for"
            name="note"
            placeholder="Optional"
            help="They choose their own username and password."
            maxLength={LIMITS.nameChars}
          />
          <Field
            label="Days that it lasts"
            name="days"
            type="number"
            required
            min={1}
            max={LIMITS.invitationDays}
            defaultValue={DEFAULT_DAYS}
          />
        </div>
        <StandingFields value={standing} onChange={setStanding} />
      </Form>
    </Dialog>
  );
}

export function InvitationRow({ invitation }: { invitation: Invitation }): ReactNode {
  const { id, note, createdAt, expiresAt } = invitation;
  const revoke = (): void =>
    askToConfirm({
      title: note ? `Revoke the invitation for ${note}?` : 'Revoke this invitation?',
      text: 'Its link stops working at once.',
      action: 'Revoke',
      run: () => change('invitations.revoke', { id }),
    });
  return (
    <Row
      icon={Link2}
      name={note || `Made on ${dayOf(createdAt)}`}
      actions={
        <Button variant="ghost" onClick={revoke}>
          Revoke
        </Button>
      }
    >
      <StandingLines standing={invitation}>Until {dayOf(expiresAt)}</StandingLines>
    </Row>
  );
}
