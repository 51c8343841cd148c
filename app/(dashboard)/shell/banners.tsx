// Says when the server is away, or has a problem.
import { WifiOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { useConnection } from '@/app/client/socket';
import { Note } from '@/app/ui/states';

export function Banners(): ReactNode {
  const { state, problems } = useConnection();
  if (state === 'offline') {
    // It floats: a bar would resize every terminal each time the connection drops.
    return (
      <div
        role="status"
        className="pointer-events-none fixed inset-x-3 top-[calc(env(safe-area-inset-top)+0.5rem)] z-30 mx-auto flex w-fit animate-appear items-center gap-2 rounded-full border border-line-strong bg-raised px-3.5 py-1.5 shadow-float"
      >
        <WifiOff className="text-danger" />
        <span>
          Reconnecting… <span className="text-muted">Your sessions keep running.</span>
        </span>
      </div>
    );
  }
  return problems.map((problem) => (
    <Note key={problem.message} tone="error" bar>
      {problem.message} <span className="text-muted">{problem.hint}</span>
    </Note>
  ));
}
