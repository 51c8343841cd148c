// The guide's last step: a first message, in a project that is made for it if there is none.
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { hasCode } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { useNameOnMachine } from '@/app/client/machines';
import { useProjects } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Field, Labelled, Select } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded } from '@/app/ui/states';
import type { Project } from '@/lib/contracts/projects';
import { openAddProject } from '../projects/project-actions';
import { startSession } from '../sessions/start-session';

const NEW_PROJECT = 'playground';
const MOST_ATTEMPTS = 20;

/** A folder of that name may be the user's own, so it is passed over and not taken. */
async function makeProject(attempt = 1): Promise<Project> {
  const name = attempt === 1 ? NEW_PROJECT : `${NEW_PROJECT}-${attempt}`;
  try {
    return await change('projects.create', { name, empty: true });
  } catch (error) {
    if (!hasCode(error, 'conflict') || attempt === MOST_ATTEMPTS) throw error;
    return makeProject(attempt + 1);
  }
}

export function FirstChat({ model }: { model: string | undefined }): ReactNode {
  const router = useRouter();
  const nameOnMachine = useNameOnMachine();
  const projects = useProjects();
  const [projectId, setProjectId] = useState<string>();
  const project = projects.data?.find(({ id }) => id === projectId) ?? projects.data?.[0];

  async function start(prompt: string): Promise<void> {
    const { mainWorkspaceId } = project ?? (await makeProject());
    const { id } = await startSession({
      workspaceId: mainWorkspaceId,
      kind: 'chat',
      agent: 'pi',
      model,
      prompt: prompt.trim() || undefined,
    });
    router.push(`/sessions/${id}`);
  }

  const footer = (busy: boolean): ReactNode => (
    <div className="flex flex-wrap justify-end gap-2 max-sm:*:grow">
      {!project && <Button onClick={openAddProject}>Add my own project</Button>}
      <Button type="submit" variant="primary" busy={busy}>
        Start the chat
      </Button>
    </div>
  );

  return (
    <Loaded query={projects}>
      {(all) => (
        <Form onSubmit={(field) => start(field('prompt'))} footer={footer}>
          <Field
            name="prompt"
            label="First message"
            autoFocus
            defaultValue="Hello! What can you do here?"
            help={
              project
                ? undefined
                : `A chat needs a project, so Drover will make an empty one called ${NEW_PROJECT}.`
            }
          />
          {project && (
            <Labelled label="Project">
              {(link) => (
                <Select {...link} label="Project" value={project.id} onChange={setProjectId}>
                  {all.map((one) => (
                    <option key={one.id} value={one.id}>
                      {nameOnMachine(one)}
                    </option>
                  ))}
                </Select>
              )}
            </Labelled>
          )}
        </Form>
      )}
    </Loaded>
  );
}
