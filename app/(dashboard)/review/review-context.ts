// What every part of a review needs to know.
import { createContext, use } from 'react';
import type { Comparison } from '@/lib/contracts/review';
import type { Workspace } from '@/lib/contracts/workspaces';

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
