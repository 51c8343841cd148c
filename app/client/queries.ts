// Reading from the server, through one cache whose keys start with the action's name.
import {
  QueryCache,
  QueryClient,
  useQuery,
  type Query,
  type QueryFilters,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useRef } from 'react';
import { allPages } from '@/lib/client';
import type { ActionName, InputOf, OutputOf } from '@/lib/contracts';
import type { Agent } from '@/lib/contracts/agents';
import type { Project } from '@/lib/contracts/projects';
import type { Session } from '@/lib/contracts/sessions';
import type { Workspace } from '@/lib/contracts/workspaces';
import { LIMITS } from '@/lib/limits';
import { api, hasCode } from './api';
import { goToLogin } from './login';
import { pauseAfter, useMachine } from './machines';

export const queryClient = new QueryClient({
  queryCache: new QueryCache({
    onError: (error) => {
      if (hasCode(error, 'unauthenticated')) goToLogin();
    },
  }),
  defaultOptions: {
    // Events say what changed, and a reconnect reads everything again, so there is no need to retry.
    // "always", since a server on this machine can be reached while the browser thinks it is offline.
    queries: { staleTime: 30_000, retry: false, networkMode: 'always' },
    mutations: { networkMode: 'always' },
  },
});

const NO_ANSWER_RETRY_MS = 5000;

interface ReadOptions {
  enabled?: boolean;
  staleTime?: number;
  /** Polls, but only while the component is mounted and the page is visible. */
  refetchInterval?: number | false;
}

export function useRead<Name extends ActionName>(
  name: Name,
  input: InputOf<Name>,
  options?: ReadOptions,
): UseQueryResult<OutputOf<Name>> {
  return useQuery({
    queryKey: [name, input],
    queryFn: () => api.call(name, input),
    ...options,
    // What a machine has not answered is asked again, and seldom, whether it is polled or not.
    refetchInterval: ({ state: { error } }) =>
      hasCode(error, 'node_offline')
        ? pauseAfter(error, NO_ANSWER_RETRY_MS)
        : (options?.refetchInterval ?? false),
  });
}

/** With no filters, everything. */
export async function readAgain(filters: QueryFilters = {}): Promise<void> {
  // A first read that is under way is joined, not begun again, and its answer may be from before the change.
  const joined = queryClient
    .getQueryCache()
    .findAll({ ...filters, fetchStatus: 'fetching' })
    .filter(({ state }) => state.data === undefined);
  const twice = async (one: Query): Promise<void> => {
    await one.promise?.catch(() => undefined);
    await queryClient.invalidateQueries({ predicate: (query) => query === one });
  };
  await Promise.all([queryClient.invalidateQueries(filters), ...joined.map(twice)]);
}

/** With `id`, reads of other ids are left as they are. */
export async function refresh(names: Iterable<ActionName>, id?: string): Promise<void> {
  const predicate = ({ queryKey }: Query): boolean =>
    id === undefined || ((queryKey[1] as { id?: string } | undefined)?.id ?? id) === id;
  await Promise.all([...names].map((name) => readAgain({ queryKey: [name], predicate })));
}

/** After access has narrowed. Other failures leave what was read on the page; a refusal here must not. */
export async function dropWhatIsRefused(): Promise<void> {
  queryClient.removeQueries({ predicate: (query) => query.getObserversCount() === 0 });
  const cache = queryClient.getQueryCache();
  const stop = cache.subscribe(({ type, query }) => {
    const { error, data } = (query as Query).state;
    const isRefused = hasCode(error, 'not_found') || hasCode(error, 'forbidden');
    if (type === 'updated' && isRefused && data !== undefined) query.setState({ data: undefined });
  });
  await queryClient.invalidateQueries().finally(stop);
}

const limit = LIMITS.pageItems;

export function useProjects(options?: ReadOptions): UseQueryResult<Project[]> {
  return useQuery({
    ...options,
    queryKey: ['projects.list'],
    queryFn: async () => {
      const projects = await allPages((cursor) => api.call('projects.list', { limit, cursor }));
      return projects.sort((a, b) => a.name.localeCompare(b.name));
    },
  });
}

export function useWorkspaces(): UseQueryResult<Workspace[]> {
  return useQuery({
    queryKey: ['workspaces.list'],
    queryFn: () => allPages((cursor) => api.call('workspaces.list', { limit, cursor })),
  });
}

export function useArchivedWorkspaces(projectId: string): UseQueryResult<Workspace[]> {
  const filter = { projectId, archived: true };
  return useQuery({
    queryKey: ['workspaces.list', filter],
    queryFn: () => allPages((cursor) => api.call('workspaces.list', { ...filter, limit, cursor })),
  });
}

/** From the list, unless it is archived. `gone` says that there is no such workspace. */
export function useWorkspace(
  id: string,
  maySee = true,
): { workspace?: Workspace; gone: boolean; error: Error | null } {
  const list = useWorkspaces();
  const listed = list.data?.find((workspace) => workspace.id === id);
  const single = useRead(
    'workspaces.get',
    { id },
    { enabled: maySee && !listed && !list.isPending, staleTime: 0 },
  );
  const gone = !listed && (hasCode(single.error, 'not_found') || hasCode(single.error, 'invalid_input'));
  // Archiving takes it off the list a moment before it can be read by id.
  const lastSeen = useRef(listed);
  lastSeen.current = listed ?? single.data ?? lastSeen.current;
  const workspace = !gone && lastSeen.current?.id === id ? lastSeen.current : undefined;
  return { workspace, gone, error: listed ? null : single.error };
}

/** Newest first. With no filter, every session that is not archived. */
export function useSessions(filter: InputOf<'sessions.list'> = {}): UseQueryResult<Session[]> {
  return useQuery({
    queryKey: ['sessions.list', filter],
    queryFn: () => allPages((cursor) => api.call('sessions.list', { ...filter, limit, cursor })),
  });
}

/** From the list when it is there, so that opening a session costs no request. */
export function useSession(id: string): { session?: Session; error: Error | null } {
  const list = useSessions();
  const listed = list.data?.find((session) => session.id === id);
  const single = useRead('sessions.get', { id }, { enabled: !listed && !list.isPending, staleTime: 0 });
  if (listed) return { session: listed, error: null };
  return { session: hasCode(single.error, 'not_found') ? undefined : single.data, error: single.error };
}

export function useProject(id: string | null): Project | undefined {
  return useProjects().data?.find((project) => project.id === id);
}

/** Of that machine. While it is offline, this one's agents lend their names. */
export function useAgents(nodeId?: string): UseQueryResult<OutputOf<'agents.list'>> {
  return useRead('agents.list', useMachine(nodeId)?.online ? { node: nodeId } : {});
}

export function useAgent(id: string | null, nodeId?: string): Agent | undefined {
  return useAgents(nodeId).data?.items.find((agent) => agent.id === id);
}
