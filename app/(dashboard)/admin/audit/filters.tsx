// The audit's filters, which live in the page's address.
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { Button } from '@/app/ui/button';
import { Input, Select } from '@/app/ui/fields';
import { Badge } from '@/app/ui/text';
import type { AuditFilter, AuditKind } from '@/lib/contracts/audit';

const KINDS: Record<AuditKind, string> = {
  change: 'Changes',
  login: 'Logins',
  refusal: 'Refusals',
  attach: 'Sessions opened',
  download: 'Downloads',
};
const HOURS = { 1: 'Last hour', 24: 'Last 24 hours', 168: 'Last 7 days', 720: 'Last 30 days' };
const TYPED = { user: 'User', address: 'Address', type: 'Type, such as git.*' };
/** These are set by a link. */
const LINKED = { keyId: 'One key', sessionId: 'One session', projectId: 'One project' };
const AS_GIVEN = ['kind', ...Object.keys(TYPED), ...Object.keys(LINKED)];

export function filterOf(query: URLSearchParams): AuditFilter {
  const hours = query.get('hours') ?? '';
  return {
    ...Object.fromEntries(AS_GIVEN.map((name) => [name, query.get(name) || undefined])),
    since: Object.hasOwn(HOURS, hours)
      ? new Date(Date.now() - Number(hours) * 3600_000).toISOString()
      : undefined,
  };
}

export function Filters(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const names = [...AS_GIVEN, 'hours'];
  const choices = [
    { name: 'kind', label: 'Kind', any: 'Any kind', options: KINDS },
    { name: 'hours', label: 'Time', any: 'Any time', options: HOURS },
  ];
  return (
    <div role="group" aria-label="Filters" className="flex flex-wrap items-center gap-2">
      {choices.map(({ name, label, any, options }) => (
        <Select
          key={name}
          label={label}
          value={query.get(name) ?? ''}
          onChange={(value) => setQuery({ [name]: value })}
          className="max-md:flex-1 max-md:basis-2/5"
        >
          <option value="">{any}</option>
          {Object.entries(options).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </Select>
      ))}
      {Object.entries(TYPED).map(([name, label]) => (
        <Input
          key={`${name} ${query.get(name)}`}
          aria-label={label}
          placeholder={label}
          enterKeyHint="search"
          defaultValue={query.get(name) ?? ''}
          onBlur={({ target }) => setQuery({ [name]: target.value.trim() })}
          onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
          className="w-40 max-md:flex-1 max-md:basis-2/5"
        />
      ))}
      {Object.entries(LINKED).map(([name, text]) => query.has(name) && <Badge key={name}>{text}</Badge>)}
      {names.some((name) => query.has(name)) && (
        <Button variant="ghost" onClick={() => setQuery(Object.fromEntries(names.map((name) => [name, ''])))}>
          Clear
        </Button>
      )}
    </div>
  );
}
