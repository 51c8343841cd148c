// The board's filters, which live in its address.
import { ListFilter, ListTree, Search } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useRead } from '@/app/client/queries';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Input, Select } from '@/app/ui/fields';
import { LIMITS } from '@/lib/limits';
import { ProjectFilter } from '../project-select';

export const SEARCH_ID = 'task-search';

/** On a phone, all but the search is folded away until it is asked for or in use. */
export function Filters({ children }: { children: ReactNode }): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const [project, plan, wanted] = [query.get('project') ?? '', query.get('plan') ?? '', query.get('q') ?? ''];
  // The address follows a key a moment later, which is too late for the caret.
  const [typed, setTyped] = useState<string>();
  const [isOpen, setOpen] = useState(project !== '' || plan !== '');
  const plans = useRead('plans.list', { projectId: project || undefined }).data?.items ?? [];
  return (
    <>
      <span className="relative flex items-center max-md:flex-1 md:w-52">
        <Search className="pointer-events-none absolute left-2.5 text-muted" />
        <Input
          id={SEARCH_ID}
          type="search"
          aria-label="Search tasks"
          placeholder="Search"
          maxLength={LIMITS.searchChars}
          value={typed ?? wanted}
          onChange={({ target }) => {
            setTyped(target.value);
            setQuery({ q: target.value });
          }}
          onBlur={() => setTyped(undefined)}
          className="w-full pl-8"
        />
      </span>
      <IconButton
        icon={ListFilter}
        label="Filters and limit"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
        className="md:hidden"
      />
      <div
        className={classes(
          'flex-wrap gap-2 max-md:w-full max-md:*:flex-1 max-md:*:basis-2/5 md:contents',
          isOpen ? 'flex' : 'hidden',
        )}
      >
        <ProjectFilter
          value={project}
          onChange={(id) => setQuery({ project: id, plan: '' })}
          className="md:max-w-48"
        />
        {(plans.length > 0 || plan) && (
          <Select
            label="Plan"
            icon={ListTree}
            value={plan}
            onChange={(id) => setQuery({ plan: id })}
            className="md:max-w-48"
          >
            <option value="">Any plan</option>
            {plans.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
            {plan && !plans.some(({ id }) => id === plan) && <option value={plan}>One plan</option>}
          </Select>
        )}
        {children}
      </div>
    </>
  );
}
