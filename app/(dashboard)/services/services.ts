// Reading a workspace's services, what kind each is, and where it is shown.
import type { UseQueryResult } from '@tanstack/react-query';
import { useRead } from '@/app/client/queries';
import type { Service, ServiceList } from '@/lib/contracts/services';
import { SERVICE_DEFAULTS } from '@/lib/service-defaults';

/** Coming back to the page reads them again after this long, for a drover.toml edited outside Drover. */
const FRESH_MS = 2000;

export const OUTDATED = 'Its definition or variables have changed since it started.';

export function useServices(id: string): UseQueryResult<ServiceList> {
  return useRead('services.list', { id }, { staleTime: FRESH_MS });
}

export function isAuto({ definition }: Service): boolean {
  return definition.auto ?? SERVICE_DEFAULTS.auto;
}

/** A job that has finished. It stays active, so that what depends on it can start. */
export function isDone({ definition, status }: Service): boolean {
  return definition.ready?.exit === true && status === 'ready';
}

export function isPreviewable({ definition: { port, ready } }: Service): boolean {
  return (port ?? SERVICE_DEFAULTS.port) && !ready?.exit;
}

export function commandOf({ definition, override }: Service): string {
  return override.command ?? definition.command;
}

/** As the inbox spells it. */
export function logAddress(workspaceId: string, service: string): string {
  return `/workspaces/${workspaceId}/services?${new URLSearchParams({ service })}`;
}

/** `show` is a service's name or a port. */
export function previewAddress(workspaceId: string, show: string): string {
  return `/workspaces/${workspaceId}/preview?${new URLSearchParams({ show })}`;
}
