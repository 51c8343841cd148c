// One model of a pod.
import {
  CircleDashed,
  CirclePlay,
  CircleX,
  Copy,
  Eraser,
  LoaderCircle,
  MessageSquare,
  ScrollText,
  Square,
  TriangleAlert,
  Unplug,
} from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { openDialog } from '@/app/ui/dialog';
import { Mark, type MarkProps } from '@/app/ui/mark';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { copyAndTell } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import type { Pod, PodModel } from '@/lib/contracts/pods';
import { askToEnd } from './forcing';
import { ModelLog } from './model-log';
import { TestDialog } from './test-dialog';
import { placeInWords } from './words';

const MARKS: Record<PodModel['status'], MarkProps> = {
  starting: { icon: LoaderCircle, tone: 'plain', text: 'Starting' },
  running: { icon: CirclePlay, tone: 'good', text: 'Running' },
  failed: { icon: CircleX, tone: 'danger', text: 'Failed' },
  lost: { icon: CircleDashed, tone: 'attention', text: 'Lost' },
};
const UNREACHABLE: MarkProps = { icon: Unplug, tone: 'attention', text: 'Unreachable' };
const NO_TOOLS =
  'Agents cannot use it: it was started without --enable-auto-tool-choice and --tool-call-parser.';

export function ModelRow({ pod: { id, problem }, model }: { pod: Pod; model: PodModel }): ReactNode {
  const { name, status, message, chatModel } = model;
  const [showsLog, setShowsLog] = useState(false);
  const isLive = status === 'starting' || status === 'running';
  const stop = (): void =>
    askToEnd({
      title: `Stop ${name}?`,
      text: 'Chats and tasks that use it lose their model, and its log is deleted. Its download stays.',
      action: 'Stop',
      run: (force) => change('pods.stop', { id, name, force }),
    });
  const end: MenuItem = isLive
    ? { title: 'Stop', icon: Square, danger: true, run: stop }
    : { title: 'Clear', icon: Eraser, run: () => attempt(change('pods.stop', { id, name })) };

  return (
    <li aria-label={name}>
      <div className="flex items-start gap-0.5 py-2.5 pr-1.5 pl-3.5">
        <div className="grid min-w-0 flex-1 grid-cols-1 gap-0.5">
          <p className="flex flex-wrap items-center gap-x-2.5">
            <span className="truncate font-medium">{name}</span>
            <Mark {...(isLive && problem ? UNREACHABLE : MARKS[status])} />
          </p>
          <p className="text-xs wrap-anywhere text-muted">
            {model.model}
            {isLive && ` · ${placeInWords(model)}`}
          </p>
          {message && (
            <p
              className={classes(
                'text-xs wrap-anywhere',
                status === 'starting' ? 'line-clamp-2 text-muted' : 'text-danger',
              )}
            >
              {message}
            </p>
          )}
          {isLive && !model.callsTools && <Mark icon={TriangleAlert} tone="attention" text={NO_TOOLS} />}
        </div>
        {status === 'running' && (
          <Button
            variant="ghost"
            icon={MessageSquare}
            aria-label={`Test ${name}`}
            onClick={() => openDialog(<TestDialog id={id} name={name} />)}
          >
            <span className="max-sm:hidden">Test</span>
          </Button>
        )}
        <Button
          variant="ghost"
          icon={ScrollText}
          aria-label={`Log of ${name}`}
          aria-pressed={showsLog}
          onClick={() => setShowsLog(!showsLog)}
        >
          <span className="max-sm:hidden">Log</span>
        </Button>
        <Menu
          label={`Actions for ${name}`}
          groups={[
            isLive ? [{ title: 'Copy its id for chats', icon: Copy, run: () => copyAndTell(chatModel) }] : [],
            [end],
          ]}
        />
      </div>
      {showsLog && <ModelLog key={model.createdAt} id={id} name={name} isLive={isLive} />}
    </li>
  );
}
