// The two steps that make a device callable: installing the app, and switching push on.
import { useMutation } from '@tanstack/react-query';
import { Check, Download, Share } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '../client/api';
import { refresh, useRead } from '../client/queries';
import { Switch } from '../ui/fields';
import { SettingRow } from '../ui/setting-row';
import { ErrorNote, Note } from '../ui/states';
import { WithCode } from '../ui/text';
import { WorkButton } from '../ui/work-button';
import { isIos, type Obstacle, useInstallOffer, useIsApp, usePushObstacle } from './abilities';
import { switchPushOff, switchPushOn } from './push';
import { usePushWish } from './push-wish';

const NEEDS_HTTPS = 'needs HTTPS. Start Drover with `--lan`, or put it behind Tailscale or a proxy.';
const OBSTACLES: Record<Obstacle, string> = {
  http: `Push ${NEEDS_HTTPS} The inbox works without it.`,
  'not-installed':
    'Install the app, open it from the Home Screen, and switch them on there (iOS 16.4 or later).',
  browser: 'This browser, or this private window, has no push. The inbox works without it.',
  blocked: "They are blocked for this site. Allow them in the browser's settings, then come back.",
};

function howToInstall(canPrompt: boolean): ReactNode {
  if (!window.isSecureContext) return <WithCode text={`Installing ${NEEDS_HTTPS}`} />;
  if (canPrompt) return 'It gets its own icon and window.';
  if (!isIos()) return "Choose Install, or Add to Home screen, in the browser's menu.";
  return (
    <>
      In Safari, tap <Share aria-hidden className="inline size-3.5 align-text-top" /> Share, then Add to Home
      Screen.
    </>
  );
}

function InstallRow(): ReactNode {
  const { offer, isInstalled } = useInstallOffer();
  if (useIsApp() || isInstalled) {
    return (
      <SettingRow title="The app is installed">
        <Check className="text-good" />
      </SettingRow>
    );
  }
  // An offer can be used once.
  const install = async (): Promise<unknown> =>
    offer?.prompt().finally(() => useInstallOffer.setState({ offer: undefined }));
  return (
    <SettingRow title="Install the app" text={howToInstall(offer !== undefined)}>
      {offer && (
        <WorkButton icon={Download} work={install}>
          Install
        </WorkButton>
      )}
    </SettingRow>
  );
}

async function sendTest(): Promise<void> {
  await api.call('push.test', {}).finally(() => refresh(['devices.list']));
  toast('Sent. It should arrive in a moment.');
}

function PushRows(): ReactNode {
  const devices = useRead('devices.list', {}, { staleTime: 0 });
  const push = devices.data?.items.find(({ isCurrent }) => isCurrent)?.push;
  const ownProblem = usePushWish(({ wish, problem }) => (wish === 'on' ? problem : null));
  const problem = push?.problem ?? ownProblem;
  const switching = useMutation({ mutationFn: (work: Promise<void>) => work });
  const obstacle = usePushObstacle();
  if (obstacle) return <SettingRow title="Notifications" text={<WithCode text={OBSTACLES[obstacle]} />} />;

  const isOn = Boolean(push);
  const state = isOn ? 'On' : 'Off';
  return (
    <>
      <SettingRow title="Notifications" text="Sent, encrypted, by way of your browser's vendor.">
        <div className="flex gap-2">
          <Switch
            name="Notifications"
            label={switching.isPending ? 'Wait…' : state}
            checked={isOn}
            onChange={(on) => switching.isPending || switching.mutate(on ? switchPushOn() : switchPushOff())}
          />
          {isOn && <WorkButton work={sendTest}>Send a test</WorkButton>}
        </div>
      </SettingRow>
      {(switching.error || problem) && (
        <li className="p-3">
          {switching.error ? <ErrorNote error={switching.error} /> : <Note tone="warning">{problem}</Note>}
        </li>
      )}
    </>
  );
}

export function ThisDevice(): ReactNode {
  const isKnown = usePushObstacle() !== undefined;
  return (
    <ul className="card min-h-26 divide-y">
      {isKnown && (
        <>
          <InstallRow />
          <PushRows />
        </>
      )}
    </ul>
  );
}
