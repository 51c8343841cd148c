'use client';
// The frame of every page behind the login: sidebar or tab bar, banners, connection and shortcuts.
import { useEffect, type ReactNode } from 'react';
import { connect } from '../client/socket';
import { keepUp } from '../install/upkeep';
import { useCalls } from './inbox/use-calls';
import { keepSending } from './sessions/outbox/sender';
import { Banners } from './shell/banners';
import { useShortcuts } from './shell/commands';
import { useGlobalCommands } from './shell/global-commands';
import { Sidebar } from './shell/sidebar';
import { TabBar } from './shell/tab-bar';
import { keepSummariesCurrent } from './workspaces/use-summary';

/** A component of its own, so that what it listens to does not render the page again. */
function Wiring(): null {
  useEffect(connect, []);
  useEffect(keepSending, []);
  useEffect(keepSummariesCurrent, []);
  useEffect(keepUp, []);
  useCalls();
  useGlobalCommands();
  useShortcuts();
  return null;
}

export default function DashboardLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="flex h-dvh pt-[env(safe-area-inset-top)] pr-[env(safe-area-inset-right)] pl-[env(safe-area-inset-left)] max-md:flex-col">
      <Wiring />
      <Sidebar />
      <main className="flex min-h-0 min-w-0 flex-1 flex-col overflow-hidden bg-surface">
        <Banners />
        {children}
      </main>
      <TabBar />
    </div>
  );
}
