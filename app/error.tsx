'use client';
// What is shown when a page throws.
import { TriangleAlert } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { checkForUpdate } from './install/update';
import { Button } from './ui/button';
import { EmptyState } from './ui/states';

/** The server may be in the middle of its upgrade. */
const CHECK_MS = 3000;

export default function ErrorPage({ error }: { error: Error }): ReactNode {
  // After an upgrade, the parts of the old page that load on demand are gone.
  useEffect(() => {
    void checkForUpdate();
    const timer = setInterval(() => void checkForUpdate(), CHECK_MS);
    return () => clearInterval(timer);
  }, []);
  return (
    <main className="grid min-h-dvh place-items-center">
      <title>Error · Drover</title>
      <EmptyState
        icon={TriangleAlert}
        title="This page stopped working"
        text="Your sessions are not affected."
      >
        <code className="w-full text-xs wrap-anywhere text-muted">{error.message}</code>
        <Button onClick={() => location.reload()}>Reload</Button>
      </EmptyState>
    </main>
  );
}
