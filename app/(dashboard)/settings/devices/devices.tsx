// The user's logins, and the way to add a phone.
import { Monitor, QrCode, Smartphone, SquareTerminal, Tablet } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { Loaded } from '@/app/ui/states';
import { Age, Badge } from '@/app/ui/text';
import type { Device } from '@/lib/contracts/devices';
import { openSignInPhone } from './open-sign-in-phone';

const ICONS = { phone: Smartphone, tablet: Tablet, desktop: Monitor, other: SquareTerminal };

function revoke({ id, name, address }: Device): void {
  askToConfirm({
    title: `Revoke ${name}?`,
    text: `The device at ${address} is signed out at once, and gets no more notifications. Sessions keep running.`,
    action: 'Revoke',
    run: () => change('devices.revoke', { id }),
  });
}

function DeviceRow({ device }: { device: Device }): ReactNode {
  const { name, kind, address, seenAt, push, isCurrent } = device;
  const Icon = ICONS[kind];
  const facts = (
    <>
      {address} · <Age since={seenAt} suffix=" ago" />
      {push && ' · Gets push'}
      {push?.problem && <span className="block text-attention">{push.problem}</span>}
    </>
  );
  return (
    <SettingRow title={name} text={facts} icon={<Icon className="text-muted" />}>
      {isCurrent ? (
        <Badge>This one</Badge>
      ) : (
        <Button aria-label={`Revoke ${name}`} onClick={() => revoke(device)}>
          Revoke
        </Button>
      )}
    </SettingRow>
  );
}

export function Devices(): ReactNode {
  const add = (
    <Button icon={QrCode} onClick={openSignInPhone}>
      Sign in a phone
    </Button>
  );
  return (
    <Section title="Devices" actions={add}>
      <Loaded query={useRead('devices.list', {})}>
        {({ items }) => (
          <ul className="card divide-y">
            {items.map((device) => (
              <DeviceRow key={device.id} device={device} />
            ))}
          </ul>
        )}
      </Loaded>
    </Section>
  );
}
