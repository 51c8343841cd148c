// A standing agent's settings, and its remote.
import { RefreshCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { Button } from '@/app/ui/button';
import { Form } from '@/app/ui/form';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { Note } from '@/app/ui/states';
import { Age } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import type { StandingAgent, StandingSettings } from '@/lib/contracts/standing';
import { useShowing } from '../../inbox/showing';
import { HOME } from '../facts';
import { AnswerField, ConductFields, NameField, RemoteField } from '../fields';

function SettingsForm({ agent }: { agent: StandingAgent }): ReactNode {
  const [edits, setEdits] = useState<Partial<StandingSettings>>({});
  const now = { ...agent, ...edits };
  const edit = (part: Partial<StandingSettings>): void => setEdits({ ...edits, ...part });

  async function save(): Promise<void> {
    await change('standing.update', { ...edits, id: agent.id });
    setEdits({});
    toast('Saved');
  }

  const footer = (busy: boolean): ReactNode => (
    <div className="flex items-center gap-3">
      <p className="min-w-0 flex-1 text-xs text-muted">
        Initiative applies at once. Another agent, model or sandbox starts a new chat.
      </p>
      <Button type="submit" variant="primary" busy={busy} disabled={Object.keys(edits).length === 0}>
        Save
      </Button>
    </div>
  );
  return (
    <Form onSubmit={save} footer={footer}>
      <NameField value={now.name} onChange={(name) => edit({ name })} />
      <AnswerField
        label="Description"
        help="For lists. What it is told is in AGENT.md."
        value={now.role}
        onChange={(role) => edit({ role })}
      />
      <ConductFields projectId={agent.projectId ?? undefined} conduct={now} onChange={edit} />
    </Form>
  );
}

function Remote({ agent: { id, remote } }: { agent: StandingAgent }): ReactNode {
  if (!remote)
    return (
      <Form
        onSubmit={(field) => change('standing.setRemote', { id, remote: field('remote') })}
        footer={(busy) => (
          <Button type="submit" busy={busy} className="w-fit">
            Set and push
          </Button>
        )}
      >
        <RemoteField help="An empty, private git repository. Each change is pushed there, and another machine can restore the agent from it." />
      </Form>
    );
  const { url, syncedAt, pending, problem } = remote;
  const state = syncedAt ? (
    <>
      {pending ? 'Has changes to push. Last in step ' : problem ? 'Last in step ' : 'In step, as of '}
      <Age since={syncedAt} suffix=" ago" />
    </>
  ) : (
    'Nothing has been pushed yet'
  );
  return (
    <ul className="card">
      <SettingRow title={url} text={state}>
        <div className="flex gap-2">
          <WorkButton icon={RefreshCw} work={() => change('standing.sync', { id })}>
            Sync now
          </WorkButton>
          <WorkButton variant="ghost" work={() => change('standing.setRemote', { id, remote: null })}>
            Remove
          </WorkButton>
        </div>
      </SettingRow>
    </ul>
  );
}

export function Settings({ agent }: { agent: StandingAgent }): ReactNode {
  useShowing(`${HOME}/${agent.id}?tab=settings`);
  return (
    <>
      {agent.remote?.problem && (
        <Note tone="error">It could not reach its remote. {agent.remote.problem}</Note>
      )}
      <SettingsForm agent={agent} />
      <div className="border-t pt-6">
        <Section title="A copy elsewhere">
          <Remote agent={agent} />
        </Section>
      </div>
    </>
  );
}
