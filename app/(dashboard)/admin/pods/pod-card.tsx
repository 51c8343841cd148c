// One pod: what it needs next, its set-up, its GPUs and its models.
import {
  Eraser,
  KeyRound,
  Play,
  RefreshCw,
  Settings2,
  SquareTerminal,
  Trash2,
  Wrench,
  X,
} from 'lucide-react';
import dynamic from 'next/dynamic';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { hasCode } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { refresh } from '@/app/client/queries';
import { Button, IconButton } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { Note } from '@/app/ui/states';
import { Badge, WithCode } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import { attempt } from '@/app/ui/toast';
import type { Pod } from '@/lib/contracts/pods';
import { askToEnd } from './forcing';
import { Gpus } from './gpus';
import { HostKeyDialog } from './host-key-dialog';
import { ModelRow } from './model-row';
import { PodDialog } from './pod-dialog';
import { StartDialog } from './start-dialog';

const LogTerminal = dynamic(async () => (await import('../../services/log-terminal')).LogTerminal, {
  ssr: false,
});

const isUnused = ({ problem, setup, vllm, models }: Pod): boolean =>
  vllm !== null && !problem && setup !== 'running' && setup !== 'failed' && models.length === 0;
const showHostKey = (pod: Pod): void => openDialog(<HostKeyDialog pod={pod} />);

/** The card itself says why a pod cannot be reached. */
async function check({ id }: Pod): Promise<void> {
  try {
    await change('pods.check', { id });
    toast.success(`${id} answers.`);
  } catch (error) {
    if (!hasCode(error, 'pod_unavailable')) throw error;
    await refresh(['pods.list']);
  }
}

interface NextStepProps {
  pod: Pod;
  setUp: () => Promise<unknown>;
  start: () => void;
}

function NextStep({ pod, setUp, start }: NextStepProps): ReactNode {
  const { fingerprint, problem, setup, vllm } = pod;
  if (!fingerprint)
    return (
      <Note
        bar
        tone="warning"
        actions={
          <Button variant="primary" icon={KeyRound} onClick={() => showHostKey(pod)}>
            Show the host key
          </Button>
        }
      >
        Drover does not log in until you have confirmed the host key.
      </Note>
    );
  if (problem)
    return (
      <Note bar tone="error" actions={<WorkButton work={() => check(pod)}>Try again</WorkButton>}>
        <WithCode text={problem} />
      </Note>
    );
  if (setup === 'running') return <Note bar>Set-up is running. It goes on if you leave this page.</Note>;
  if (isUnused(pod))
    return (
      <Note
        bar
        actions={
          <Button variant="primary" icon={Play} onClick={start}>
            Start a model
          </Button>
        }
      >
        It is ready, and runs no model.
      </Note>
    );
  if (setup !== 'failed' && vllm) return null;
  const button = (
    <WorkButton variant="primary" icon={Wrench} work={setUp}>
      {setup === 'failed' ? 'Set up again' : 'Set up'}
    </WorkButton>
  );
  return (
    <Note bar tone={setup === 'failed' ? 'error' : 'info'} actions={button}>
      {setup === 'failed'
        ? 'Set-up failed. Its terminal says why, and it is safe to repeat.'
        : 'Set-up checks the GPUs, mounts the model cache and installs vLLM.'}
    </Note>
  );
}

function askToRemove({ id, models }: Pod): void {
  askToEnd({
    title: `Remove ${id}?`,
    text: `${models.length > 0 ? 'Its models are stopped, and chats can no longer use them. ' : ''}The machine stays on, with vLLM and its downloads: if it is rented, end it at your vendor.`,
    action: 'Remove',
    run: (force) => change('pods.delete', { id, force }),
  });
}

export function PodCard({ pod }: { pod: Pod }): ReactNode {
  const { id, ssh, fingerprint, setup, terminalId, vllm, gpus, models } = pod;
  const [isAsked, setAsked] = useState<boolean>();
  const showsTerminal = terminalId && (isAsked ?? (setup === 'running' || setup === 'failed'));
  const setUp = (): Promise<void> => change('pods.setUp', { id }).then(() => setAsked(true));
  function start(): void {
    // A set-up that has ended makes way for the model.
    setAsked(undefined);
    openDialog(<StartDialog podId={id} />);
  }
  const only = (condition: unknown, item: MenuItem): MenuItem[] => (condition ? [item] : []);
  const hasStale = models.some(({ status }) => status === 'failed' || status === 'lost');
  const menu: MenuItem[][] = [
    [
      ...only(fingerprint, { title: 'Check now', icon: RefreshCw, run: () => attempt(check(pod)) }),
      ...only(hasStale, {
        title: 'Clear stale entries',
        icon: Eraser,
        run: () => attempt(change('pods.clear', { id })),
      }),
      ...only(vllm && setup !== 'running', {
        title: 'Set up again',
        icon: Wrench,
        run: () => attempt(setUp()),
      }),
      ...only(terminalId && !showsTerminal, {
        title: 'Show the set-up',
        icon: SquareTerminal,
        run: () => setAsked(true),
      }),
    ],
    [
      { title: 'Settings', icon: Settings2, run: () => openDialog(<PodDialog pod={pod} />) },
      { title: 'Host key', icon: KeyRound, run: () => showHostKey(pod) },
    ],
    [{ title: 'Remove', icon: Trash2, danger: true, run: () => askToRemove(pod) }],
  ];

  return (
    <section aria-label={id} className="card overflow-hidden *:border-b *:last:border-b-0">
      <header className="flex items-center gap-2 py-2.5 pr-1.5 pl-3.5">
        <div className="min-w-0 flex-1">
          <div className="flex items-center gap-2">
            <h2 className="truncate font-semibold">{id}</h2>
            {vllm && <Badge>vLLM {vllm}</Badge>}
          </div>
          <p className="truncate font-mono text-xs text-muted" title={ssh}>
            {ssh}
          </p>
        </div>
        {vllm && !isUnused(pod) && (
          <Button icon={Play} onClick={start}>
            <span className="max-sm:sr-only">Start a model</span>
          </Button>
        )}
        <Menu label={`Actions for ${id}`} groups={menu} />
      </header>
      <NextStep pod={pod} setUp={setUp} start={start} />
      {showsTerminal && (
        <div className="flex h-80 flex-col bg-surface">
          <div className="flex items-center border-b bg-sunken pr-1.5 pl-3.5">
            <h3 className="flex-1 text-xs font-medium text-muted">Set-up</h3>
            <IconButton icon={X} label="Hide the set-up" onClick={() => setAsked(false)} />
          </div>
          <LogTerminal id={terminalId} running={setup === 'running'} />
        </div>
      )}
      {gpus.length > 0 && <Gpus pod={pod} />}
      {models.length > 0 && (
        <ul aria-label="Models" className="divide-y">
          {models.map((model) => (
            <ModelRow key={model.name} pod={pod} model={model} />
          ))}
        </ul>
      )}
    </section>
  );
}
