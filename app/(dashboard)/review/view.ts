// What a review shows, and its address.
import type { Scope } from '@/lib/contracts/review';

export interface View {
  scope: Scope;
  /** The commit or checkpoint, for those two scopes. */
  ref?: string;
  /** The file to scroll to. */
  file?: string;
}

const LIVE_SCOPES: Scope[] = ['base', 'uncommitted', 'staged', 'unstaged'];

/** An address that makes no sense shows all the changes. */
export function viewIn(query: URLSearchParams): View {
  const [scope, ref, file] = ['scope', 'ref', 'file'].map((name) => query.get(name) || undefined);
  if (ref && (scope === 'commit' || scope === 'checkpoint')) return { scope, ref, file };
  return { scope: LIVE_SCOPES.find((live) => live === scope) ?? 'base', file };
}

export function changesAddress(workspaceId: string, { scope, ref, file }: View): string {
  const query = new URLSearchParams({
    ...(scope !== 'base' && { scope }),
    ...(ref && { ref }),
    ...(file && { file }),
  }).toString();
  return `/workspaces/${workspaceId}/changes${query && `?${query}`}`;
}
