// The Usage page's range and filters.
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useRead, useSessions } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Input, Select } from '@/app/ui/fields';
import { ProjectFilter } from '../tasks/project-select';
import { RANGES, REFRESH_MS, useFilter } from './view';

const WIDTH = 'max-md:flex-1 max-md:basis-2/5 md:max-w-48';
const CUSTOM = 'custom';

type Option = [value: string, label: string];
const plain = (values: string[] = []): Option[] => values.map((value) => [value, value]);

function Range(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const { from = '', to = '' } = useFilter();
  const isCustom = query.has('from') || query.has('to');
  return (
    <>
      <Select
        label="Range"
        value={isCustom ? CUSTOM : (query.get('range') ?? '')}
        onChange={(range) =>
          setQuery(range === CUSTOM ? { range: '', from, to } : { range, from: '', to: '' })
        }
        className={isCustom ? 'max-md:w-full' : WIDTH}
      >
        {Object.entries(RANGES).map(([value, { label }]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
        <option value={CUSTOM}>Choose days</option>
      </Select>
      {isCustom &&
        Object.entries({ from, to }).map(([name, day]) => (
          <Input
            key={name}
            type="date"
            aria-label={name === 'from' ? 'First day' : 'Last day'}
            defaultValue={day}
            // A year that is half typed is a date too.
            onChange={({ target }) => /^2\d{3}-/.test(target.value) && setQuery({ [name]: target.value })}
            className={WIDTH}
          />
        ))}
    </>
  );
}

export function Filters(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const choices = useRead('usage.choices', {}, { staleTime: 0, refetchInterval: REFRESH_MS }).data;
  const named = (all: { id: string; name: string }[] = []): Option[] => all.map(({ id, name }) => [id, name]);
  const sessions = useSessions().data?.filter(({ id }) => id === query.get('session'));
  const filters: Record<string, Option[]> = {
    Model: plain(choices?.models),
    Tag: plain(choices?.tags),
    ...(query.has('session') && { Session: named(sessions) }),
  };
  const names = ['project', ...Object.keys(filters).map((label) => label.toLowerCase())];

  return (
    <div role="group" aria-label="Filters" className="flex flex-1 flex-wrap gap-2 max-md:basis-full">
      <Range />
      <ProjectFilter
        value={query.get('project') ?? ''}
        onChange={(project) => setQuery({ project })}
        className={WIDTH}
      />
      {Object.entries(filters).map(([label, options]) => {
        const name = label.toLowerCase();
        const chosen = query.get(name) ?? '';
        if (options.length === 0 && !chosen) return null;
        return (
          <Select
            key={name}
            label={label}
            value={chosen}
            onChange={(value) => setQuery({ [name]: value })}
            className={WIDTH}
          >
            <option value="">Any {name}</option>
            {options.map(([value, text]) => (
              <option key={value} value={value}>
                {text}
              </option>
            ))}
            {chosen && !options.some(([value]) => value === chosen) && <option>{chosen}</option>}
          </Select>
        );
      })}
      {names.some((name) => query.has(name)) && (
        <Button variant="ghost" onClick={() => setQuery(Object.fromEntries(names.map((name) => [name, ''])))}>
          Clear
        </Button>
      )}
    </div>
  );
}
