// The line above a preview: what it shows, at which path and how wide.
import {
  Bookmark,
  ExternalLink,
  LoaderCircle,
  RefreshCw,
  RotateCw,
  CircleStop,
  SquareTerminal,
} from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useConnection } from '@/app/client/socket';
import { useWidth } from '@/app/client/use-width';
import { IconButton } from '@/app/ui/button';
import { Input, Select } from '@/app/ui/fields';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import type { Workspace } from '@/lib/contracts/workspaces';
import { logAddress } from '../services/services';
import type { Run } from '../services/use-run';
import { useCommands } from '../shell/commands';
import { type Device, DEVICES } from './devices';
import { pathFrom } from './path';
import { type Address, useSavedAddresses } from './saved-addresses';
import type { Target } from './targets';

/** Below this, widths and saved addresses move into the menu. */
const ROOMY_PX = 520;

function PathField({ path, go }: { path: string; go: (path: string) => void }): ReactNode {
  const [typed, setTyped] = useState<string>();
  return (
    <form
      className="mx-1 flex min-w-0 flex-1"
      onSubmit={(event) => {
        event.preventDefault();
        go(pathFrom(typed ?? path));
        setTyped(undefined);
      }}
    >
      <Input
        aria-label="Path"
        inputMode="url"
        enterKeyHint="go"
        value={typed ?? path}
        onChange={(event) => setTyped(event.target.value)}
        onBlur={() => setTyped(undefined)}
        className="w-full"
      />
    </form>
  );
}

interface ToolbarProps {
  workspace: Workspace;
  targets: Target[];
  target: Target;
  path: string;
  device: Device;
  loading: boolean;
  hidden?: boolean;
  run?: Run;
  choose: (key: string) => void;
  /** Loads it anew, also if it is the one that is shown. */
  go: (address: Address) => void;
  setDevice: (device: Device) => void;
}

export function Toolbar(props: ToolbarProps): ReactNode {
  const { workspace, targets, target, path, device, loading, hidden, run, choose, go, setDevice } = props;
  const { key, origin, service } = target;
  const router = useRouter();
  const [measure, widthPx] = useWidth();
  // A preview passes through the server, so a reload now would trade the app for the browser's error page.
  const offline = useConnection(({ state }) => state === 'offline');
  const roomy = widthPx >= ROOMY_PX;
  const saved = useSavedAddresses(workspace.projectId, { service: key, path }, go);
  const widths = DEVICES.map((each) => ({ ...each, run: () => setDevice(each.device) }));
  const reload = { title: 'Reload', icon: RefreshCw, run: () => go({ service: key, path }) };
  const open = {
    title: 'Open in a tab',
    icon: ExternalLink,
    run: () => void window.open(origin + path, '_blank', 'noopener'),
  };
  const log = service && {
    title: 'Show the log',
    icon: SquareTerminal,
    run: () => router.push(logAddress(workspace.id, key)),
  };
  const control: MenuItem[] =
    run && service?.active
      ? [
          { title: `Restart ${key}`, icon: RotateCw, run: () => attempt(run.restart([key])) },
          { title: `Stop ${key}`, icon: CircleStop, run: () => attempt(run.stop([key])) },
          { title: 'Stop all services', icon: CircleStop, run: () => attempt(run.stop()) },
        ]
      : [];
  useCommands(
    origin && !hidden
      ? [reload, open, ...widths].map((each) => ({ ...each, title: `Preview: ${each.title}` }))
      : [],
  );

  return (
    <div
      ref={measure}
      role="group"
      aria-label="Preview controls"
      className="flex shrink-0 items-center border-b p-1"
    >
      {(roomy || targets.length > 1) && (
        <Select label="Service or port" value={key} onChange={choose} className="max-w-[30%] shrink-0">
          {targets.map((each) => (
            <option key={each.key} value={each.key}>
              {each.label}
            </option>
          ))}
        </Select>
      )}
      <PathField path={path} go={(next) => go({ service: key, path: next })} />
      <IconButton
        icon={loading ? LoaderCircle : reload.icon}
        label={reload.title}
        disabled={!origin || offline}
        onClick={reload.run}
        className={loading ? '*:animate-spin' : undefined}
      />
      {roomy && (
        <>
          <Menu label="Saved addresses" icon={Bookmark} groups={[saved]} />
          <div className="mx-1 flex border-x px-1">
            {widths.map((each) => (
              <IconButton
                key={each.device}
                icon={each.icon}
                label={each.title}
                aria-pressed={each.device === device}
                onClick={each.run}
              />
            ))}
          </div>
        </>
      )}
      <IconButton icon={open.icon} label={open.title} disabled={!origin} onClick={open.run} />
      <Menu
        label="Preview actions"
        groups={[...(roomy ? [] : [saved, widths]), log ? [log, ...control] : []]}
      />
    </div>
  );
}
