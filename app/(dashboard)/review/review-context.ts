// What every part of a review needs to know.
import { createContext, use } from 'react';
import { useRead } from '@/app/client/queries';
import type { Comparison } from '@/lib/contracts/review';
import type { Workspace } from '@/lib/contracts/workspaces';
import { ROLE_PERMISSIONS } from '@/lib/permissions';

export interface Review {
  workspace: Workspace;
  comparison: Comparison;
  canWrite: boolean;
}

export const ReviewContext = createContext<Review | null>(null);

export function useReview(): Review {
  const review = use(ReviewContext);
  if (!review) throw new Error('This belongs inside a ChangesPanel.');
  return review;
}

export function useCanWrite(): boolean {
  const role = useRead('auth.me', {}).data?.role;
  return role !== undefined && ROLE_PERMISSIONS[role].includes('workspaces:write');
}

/** A branch as people name it. */
export function shortName(ref: string): string {
  return ref.replace(/^refs\/(heads|remotes|tags)\//, '').replace(/^([0-9a-f]{7})[0-9a-f]{33,}$/, '$1');
}
