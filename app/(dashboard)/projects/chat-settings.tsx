// What a project's chats must ask for.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { askToConfirm } from '@/app/ui/ask';
import { Select } from '@/app/ui/fields';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { attempt } from '@/app/ui/toast';
import { APPROVAL_POLICIES } from '@/lib/approval-policies';
import type { ApprovalPolicy, Project } from '@/lib/contracts/projects';

function setPolicy({ id, name }: Project, approvalPolicy: ApprovalPolicy): void {
  const run = (): Promise<Project> => change('projects.setPolicy', { id, approvalPolicy });
  if (approvalPolicy !== 'never') return attempt(run());
  askToConfirm({
    title: `Let chats in “${name}” act without asking?`,
    text: 'Their agents will edit files and run any command as the server’s user, also outside the project. This applies at once, to running chats too.',
    action: APPROVAL_POLICIES.never,
    run,
  });
}

export function ChatSettings({ project }: { project: Project }): ReactNode {
  const can = useCan();
  return (
    <Section title="Chats">
      <ul className="card">
        <SettingRow
          title="Approvals"
          text="What an agent in a chat must ask you for. In a terminal, it follows its own settings."
        >
          <Select
            label="Approvals"
            value={project.approvalPolicy}
            disabled={!can('own')}
            onChange={(value) => setPolicy(project, value as ApprovalPolicy)}
          >
            {Object.entries(APPROVAL_POLICIES).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </Select>
        </SettingRow>
      </ul>
    </Section>
  );
}
