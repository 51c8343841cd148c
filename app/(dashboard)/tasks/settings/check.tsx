// A project's check, or how to give it one.
import type { ReactNode } from 'react';
import { Button, ButtonLink } from '@/app/ui/button';
import { useCan } from '@/app/client/permissions';
import { Section } from '@/app/ui/page-frame';
import { Note } from '@/app/ui/states';
import { CopyableCommand, WithCode } from '@/app/ui/text';
import type { Project } from '@/lib/contracts/projects';
import { askToTrust } from '../../projects/project-actions';

interface CheckProps {
  project: Project;
  check: string[];
  problem: string | null;
}

export function Check({ project, check, problem }: CheckProps): ReactNode {
  const files = `/workspaces/${project.mainWorkspaceId}/files`;
  const mayTrust = useCan()('own', project.id) && !project.trusted;
  return (
    <Section title="Check">
      {problem && (
        <Note
          tone="warning"
          actions={mayTrust && <Button onClick={() => askToTrust(project)}>Trust…</Button>}
        >
          <WithCode text={problem} />
        </Note>
      )}
      {check.length > 0 && (
        <div className="card flex flex-wrap items-center gap-x-4 gap-y-2 px-4 py-3">
          <div className="min-w-0 flex-1 basis-56">
            <pre className="text-xs leading-5 wrap-anywhere whitespace-pre-wrap">{check.join('\n')}</pre>
            <p className="text-xs text-muted">
              It runs on each task’s work, and on the merged result before that lands.
            </p>
          </div>
          <ButtonLink href={`${files}?path=drover.toml`}>Edit drover.toml</ButtonLink>
        </div>
      )}
      {check.length === 0 && !problem && (
        <Note tone="warning" actions={<ButtonLink href={files}>Open the files</ButtonLink>}>
          <p>This project has no check, so nothing tests a task’s work before it lands.</p>
          <p className="mb-2 text-muted">
            Put a line like this at the top of drover.toml in the project’s folder, and commit it.
          </p>
          <CopyableCommand command='check = "npm test"' />
        </Note>
      )}
    </Section>
  );
}
