'use client';
// A session's page: tabs and splits on a desktop, one pane on a phone.
import dynamic from 'next/dynamic';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { PHONE_QUERY, useMediaQuery } from '@/app/client/device';
import { useSession } from '@/app/client/queries';
import { PageTitle } from '@/app/ui/page-title';
import { sessionIdIn } from '../session-link';
import { AboveKeyboard } from '../thumb/above-keyboard';

const Desk = dynamic(async () => (await import('../desk')).Desk, { ssr: false });
const PhoneView = dynamic(async () => (await import('../phone-view')).PhoneView, { ssr: false });

function SessionView({ id }: { id: string }): ReactNode {
  const isPhone = useMediaQuery(PHONE_QUERY);
  const name = useSession(id).session?.name ?? 'Session';
  return (
    <AboveKeyboard>
      <PageTitle title={name} />
      <h1 className="sr-only">{name}</h1>
      {isPhone ? <PhoneView key={id} id={id} /> : <Desk activeId={id} />}
    </AboveKeyboard>
  );
}

export default function SessionPage(): ReactNode {
  // From the address, not the route's parameters: going to another session changes only the address.
  const id = sessionIdIn(usePathname());
  return id && <SessionView id={id} />;
}
