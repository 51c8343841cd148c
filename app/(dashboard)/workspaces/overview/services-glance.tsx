// A workspace's services in a line each, for its Overview.
import Link from 'next/link';
import type { ReactNode } from 'react';
import { Section } from '@/app/ui/page-frame';
import type { Workspace } from '@/lib/contracts/workspaces';
import { isPreviewable, logAddress, previewAddress, useServices } from '../../services/services';
import { StatusIcon, statusLabel } from '../../services/status';

export function ServicesGlance({ workspace: { id } }: { workspace: Workspace }): ReactNode {
  const services = useServices(id).data?.items ?? [];
  if (services.length === 0) return null;
  return (
    <Section title="Services">
      <ul className="card divide-y overflow-hidden">
        {services.map((service) => {
          const shows = service.status === 'ready' && isPreviewable(service);
          return (
            <li
              key={service.name}
              className="relative flex min-h-[max(2.5rem,var(--control))] items-center gap-2.5 px-3.5 hover:bg-hover"
            >
              <StatusIcon service={service} />
              <Link
                href={(shows ? previewAddress : logAddress)(id, service.name)}
                prefetch={false}
                className="stretched flex-1 truncate font-medium"
              >
                {service.name}
              </Link>
              <span className="text-xs whitespace-nowrap text-muted tabular-nums">
                {statusLabel(service)}
                {shows && ` on ${service.port}`}
              </span>
            </li>
          );
        })}
      </ul>
    </Section>
  );
}
