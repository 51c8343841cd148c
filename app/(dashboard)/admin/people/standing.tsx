// What a user is given: role, team and isolation. As fields, and as the lines of a list.
import { TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { ROLE_WORDS } from '@/app/client/roles';
import { Field, Labelled, Select } from '@/app/ui/fields';
import { Mark } from '@/app/ui/mark';
import { Note } from '@/app/ui/states';
import type { Sandbox, Standing } from '@/lib/contracts/people';
import type { Role } from '@/lib/permissions';

export const NEW_STANDING: Standing = { role: 'member', teamId: null, osAccount: null, sandbox: 'off' };

const SANDBOXES: Record<Sandbox, string> = { off: 'Off', on: 'On', noNetwork: 'On, with no network' };

function hasOpenShell({ role, osAccount, sandbox }: Standing): boolean {
  return role === 'member' && !osAccount && sandbox === 'off';
}

/** The server refuses to isolate an admin, whose fields for that are hidden. */
export function toSend({ role, teamId, osAccount, sandbox }: Standing): Standing {
  return role === 'admin' ? { ...NEW_STANDING, role, teamId } : { role, teamId, osAccount, sandbox };
}

interface FieldsProps {
  value: Standing;
  onChange: (value: Standing) => void;
}

function Isolation({ value, onChange }: FieldsProps): ReactNode {
  return (
    <div className="grid gap-4 sm:grid-cols-2">
      <Field
        label="OS account"
        help="Their projects’ programs run as this account of the machine."
        placeholder="The server’s own"
        value={value.osAccount ?? ''}
        onChange={(event) => onChange({ ...value, osAccount: event.target.value.trim() || null })}
      />
      <Labelled label="Sandbox" help="They can choose a stricter one, never a looser one.">
        {(link) => (
          <Select
            {...link}
            label="Sandbox"
            value={value.sandbox}
            onChange={(sandbox) => onChange({ ...value, sandbox: sandbox as Sandbox })}
          >
            {Object.entries(SANDBOXES).map(([sandbox, label]) => (
              <option key={sandbox} value={sandbox}>
                {label}
              </option>
            ))}
          </Select>
        )}
      </Labelled>
    </div>
  );
}

export function StandingFields({ value, onChange }: FieldsProps): ReactNode {
  const teams = useRead('teams.list', {}).data?.items ?? [];
  // A viewer runs nothing, but isolation that they already have stays in sight.
  const [wasIsolated] = useState(value.osAccount !== null || value.sandbox !== 'off');
  const isolates = value.role === 'member' || (value.role === 'viewer' && wasIsolated);
  return (
    <>
      <div className="grid gap-4 sm:grid-cols-2">
        <Labelled label="Role" help={`Can ${ROLE_WORDS[value.role].can}.`}>
          {(link) => (
            <Select
              {...link}
              label="Role"
              value={value.role}
              onChange={(role) => onChange({ ...value, role: role as Role })}
            >
              {Object.entries(ROLE_WORDS).map(([role, { title }]) => (
                <option key={role} value={role}>
                  {title}
                </option>
              ))}
            </Select>
          )}
        </Labelled>
        <Labelled label="Team">
          {(link) => (
            <Select
              {...link}
              label="Team"
              value={value.teamId ?? ''}
              onChange={(teamId) => onChange({ ...value, teamId: teamId || null })}
            >
              <option value="">No team</option>
              {teams.map(({ id, name }) => (
                <option key={id} value={id}>
                  {name}
                </option>
              ))}
            </Select>
          )}
        </Labelled>
      </div>
      {isolates && <Isolation value={value} onChange={onChange} />}
      {value.role === 'admin' && (
        <Note tone="warning">
          <b className="font-medium">An admin gets a shell as the server’s account,</b> and can undo any
          isolation. Give this role only to someone you would give that account.
        </Note>
      )}
      {hasOpenShell(value) && (
        <Note tone="warning">
          <b className="font-medium">They get a shell as the server’s account.</b> With it they can read and
          change everyone’s projects, keys and Drover’s own data, whatever their role. To prevent that, give
          them an OS account or a sandbox.
        </Note>
      )}
    </>
  );
}

export function StandingLines({
  standing,
  children,
}: {
  standing: Standing;
  children?: ReactNode;
}): ReactNode {
  const { role, teamId, osAccount, sandbox } = standing;
  const facts = [
    ROLE_WORDS[role].title,
    useRead('teams.list', {}).data?.items.find(({ id }) => id === teamId)?.name,
    osAccount && `Runs as ${osAccount}`,
    sandbox !== 'off' && (sandbox === 'on' ? 'Sandbox' : 'Sandbox with no network'),
  ];
  return (
    <>
      <p className="text-xs wrap-anywhere text-muted">
        {facts.filter(Boolean).join(' · ')} · {children}
      </p>
      {hasOpenShell(standing) && (
        <Mark icon={TriangleAlert} tone="attention" text="Not isolated: a shell as the server’s account" />
      )}
    </>
  );
}
