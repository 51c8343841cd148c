// The choice of a project.
import { Folder } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNameOnMachine } from '@/app/client/machines';
import { useProjects } from '@/app/client/queries';
import { Select } from '@/app/ui/fields';

interface ProjectSelectProps {
  value: string;
  onChange: (id: string) => void;
  /** As a filter, which can be left open. A text names that choice. */
  any?: boolean | string;
  label?: string;
  /** Leaves out those that are shared only to view. */
  toWork?: boolean;
  id?: string;
  className?: string;
}

export function ProjectSelect({ any, toWork, ...rest }: ProjectSelectProps): ReactNode {
  const nameOnMachine = useNameOnMachine();
  const projects = useProjects().data?.filter(({ access }) => !toWork || access !== 'read');
  return (
    <Select label="Project" icon={Folder} {...rest}>
      {any && <option value="">{any === true ? 'Any project' : any}</option>}
      {rest.value && !projects?.some(({ id }) => id === rest.value) && (
        <option value={rest.value}>{projects ? 'A removed project' : 'Loading…'}</option>
      )}
      {projects?.map(({ id, ...one }) => (
        <option key={id} value={id}>
          {nameOnMachine(one)}
        </option>
      ))}
    </Select>
  );
}

/** With one project there is nothing to filter by. */
export function ProjectFilter(props: Omit<ProjectSelectProps, 'any'>): ReactNode {
  const projects = useProjects().data ?? [];
  return (projects.length > 1 || props.value !== '') && <ProjectSelect any {...props} />;
}
