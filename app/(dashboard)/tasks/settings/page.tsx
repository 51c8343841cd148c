'use client';
// A project's task settings: its check, its gates and its limits.
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useProjects, useRead } from '@/app/client/queries';
import { Loaded, Nothing } from '@/app/ui/states';
import { Body } from '@/app/ui/tabbed-frame';
import type { Project } from '@/lib/contracts/projects';
import { TasksFrame } from '../frame';
import { ProjectSelect } from '../project-select';
import { Check } from './check';
import { SettingsForm } from './settings-form';

function ProjectSettings({ project }: { project: Project }): ReactNode {
  return (
    <Loaded query={useRead('queue.getSettings', { id: project.id }, { staleTime: 0 })}>
      {(settings) => (
        <>
          <Check project={project} check={settings.check} problem={settings.checkProblem} />
          <SettingsForm id={project.id} settings={settings} />
        </>
      )}
    </Loaded>
  );
}

export default function TaskSettingsPage(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const projects = useProjects();
  const project = projects.data?.find(({ id }) => id === query.get('project')) ?? projects.data?.[0];
  return (
    <TasksFrame tab="Settings">
      <Body className="max-w-3xl">
        {project ? (
          <>
            <ProjectSelect
              value={project.id}
              onChange={(id) => setQuery({ project: id })}
              className="md:w-fit"
            />
            <ProjectSettings key={project.id} project={project} />
          </>
        ) : (
          <Loaded query={projects}>
            {() => <Nothing>These settings belong to a project. Add one first.</Nothing>}
          </Loaded>
        )}
      </Body>
    </TasksFrame>
  );
}
