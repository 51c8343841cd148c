// The guided set-up. Each step is stored as a draft, so that it can be taken up again from any device.
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { Button, ButtonLink } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Form } from '@/app/ui/form';
import { PageFrame } from '@/app/ui/page-frame';
import { WorkButton } from '@/app/ui/work-button';
import type { StandingAgent } from '@/lib/contracts/standing';
import { useKeptText } from '../../tasks/kept';
import { HOME } from '../facts';
import { AnswerField, type Conduct, ConductFields, NameField, PlaceField } from '../fields';

const STEPS = ['Role', 'Manner', 'You', 'Initiative'];
const FIRST_CONDUCT: Conduct = { initiative: 'asks', agent: 'pi', model: null, sandbox: 'off' };

function Steps({ step }: { step: number }): ReactNode {
  return (
    <ol aria-label="Steps" className="grid grid-cols-4 gap-2">
      {STEPS.map((title, index) => (
        <li
          key={title}
          aria-current={index === step ? 'step' : undefined}
          className={classes(
            'border-t-2 pt-1.5 text-xs font-medium text-muted aria-[current]:text-ink',
            index <= step ? 'border-accent-ink' : 'border-line-strong',
          )}
        >
          {title}
        </li>
      ))}
    </ol>
  );
}

/** Without `agent`, its first step makes the draft. */
export function SetUp({ agent }: { agent?: StandingAgent }): ReactNode {
  const router = useRouter();
  const key = `standing ${agent?.id ?? ''}`;
  const [name, setName] = useKeptText(`${key} name`, agent?.name);
  const [role, setRole] = useKeptText(`${key} role`, agent?.role);
  const [manner, setManner] = useKeptText(`${key} manner`, agent?.draft?.manner);
  const [limits, setLimits] = useKeptText(`${key} limits`, agent?.draft?.limits);
  const [user, setUser] = useKeptText(`${key} user`, agent?.draft?.user);
  const [projectId, setProjectId] = useState(agent?.projectId ?? '');
  const [conduct, setConduct] = useState<Conduct>(agent ?? FIRST_CONDUCT);
  const step = Math.min(agent?.draft?.step ?? 0, STEPS.length - 1);
  const isLast = step === STEPS.length - 1;

  async function saveAt(next: number): Promise<void> {
    const { initiative, model, sandbox } = conduct;
    const fields = {
      ...{ name, role, manner, limits, user, projectId: projectId || null, step: next },
      ...{ initiative, model, sandbox, agent: conduct.agent },
    };
    if (agent) await change('standing.update', { ...fields, id: agent.id });
    else router.replace(`${HOME}/${(await change('standing.create', { ...fields, draft: true })).id}`);
    for (const forget of [setName, setRole, setManner, setLimits, setUser]) forget(undefined);
  }

  async function goOn(): Promise<void> {
    await saveAt(isLast ? step : step + 1);
    if (agent && isLast) await change('standing.finish', { id: agent.id });
  }

  const footer = (busy: boolean): ReactNode => (
    <div className="flex gap-2">
      {step > 0 ? (
        <WorkButton work={() => saveAt(step - 1)}>Back</WorkButton>
      ) : (
        <ButtonLink href={HOME}>Cancel</ButtonLink>
      )}
      <span className="flex-1" />
      {agent && (
        <WorkButton variant="ghost" work={() => saveAt(step).then(() => router.push(HOME))}>
          Finish later
        </WorkButton>
      )}
      <Button type="submit" variant="primary" busy={busy}>
        {isLast ? 'Finish' : 'Next'}
      </Button>
    </div>
  );

  return (
    <PageFrame
      narrow
      title={agent ? `Set up ${agent.name}` : 'New standing agent'}
      subtitle="Your answers become plain files, which you can edit at any time."
    >
      <Steps step={step} />
      <Form key={step} onSubmit={goOn} footer={footer}>
        {step === 0 && (
          <>
            <NameField autoFocus value={name} onChange={setName} />
            <AnswerField
              label="Role"
              placeholder="Keep the changelog current, and tell me when a release is due."
              value={role}
              onChange={setRole}
            />
            <PlaceField value={projectId} onChange={setProjectId} />
          </>
        )}
        {step === 1 && (
          <>
            <AnswerField
              autoFocus
              label="Manner"
              placeholder="Be brief. Say when you are unsure."
              value={manner}
              onChange={setManner}
            />
            <AnswerField
              label="Limits"
              help="It is told these. What it can really do is set by its initiative, in the last step."
              placeholder="Never publish, and never touch the billing code."
              value={limits}
              onChange={setLimits}
            />
          </>
        )}
        {step === 2 && (
          <AnswerField
            autoFocus
            label="About you"
            help="It adds to this as it gets to know you. Anyone you share its project with can read it."
            placeholder="Your name, your time zone, how you like to work."
            value={user}
            onChange={setUser}
          />
        )}
        {isLast && (
          <ConductFields
            projectId={projectId || undefined}
            conduct={conduct}
            onChange={(part) => setConduct({ ...conduct, ...part })}
          />
        )}
      </Form>
    </PageFrame>
  );
}
