// The commands that make another machine a part of this Drover.
import type { ReactNode } from 'react';
import { Note } from '@/app/ui/states';
import { CopyableCommand } from '@/app/ui/text';
import type { Node } from '@/lib/contracts/nodes';

export function AddingSteps({ nodes }: { nodes: Node[] }): ReactNode {
  const holder = nodes.find(({ online, details }) => online && details?.hasKey) ?? nodes[0];
  const steps = [
    [
      `On ${holder?.name}, print the shared key. It opens every secret, so hand it over as you would a password.`,
      'drover node key',
    ],
    [
      'On the new machine, install the same version of Drover, run this, and paste the key.',
      'drover node join',
    ],
    [
      'Start it there, with the database’s address. It shows up here within seconds.',
      'drover serve --database-url postgres://USER:PASSWORD@HOST/DATABASE',
    ],
  ] as const;
  return (
    <div className="grid grid-cols-1 gap-4">
      <p className="text-muted">
        Servers on one Postgres are one Drover, with the same logins. Each brings its own disk and processors,
        and any of them serves every page.
      </p>
      {holder?.details?.embedded && (
        <Note tone="warning">
          First move to a Postgres that every machine can reach.{' '}
          <span className="text-muted">
            This Drover uses its embedded database, which no other can join. The steps are in{' '}
            <code className="text-xs">docs/nodes.md</code>.
          </span>
        </Note>
      )}
      <ol className="grid list-decimal grid-cols-1 gap-3 pl-5 marker:text-muted">
        {steps.map(([text, command]) => (
          <li key={command} className="pl-1">
            <p className="mb-1.5 wrap-anywhere">{text}</p>
            <CopyableCommand command={command} />
          </li>
        ))}
      </ol>
      <p className="text-xs text-muted">
        The machines must be able to reach each other. Behind NAT, put them on Tailscale or WireGuard, and
        give each its address there with <code className="whitespace-nowrap">--node-address</code>.
      </p>
    </div>
  );
}
