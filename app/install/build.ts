// What a page must have in common with its server. Only server components call this.
import { routeTable, type RouteTable } from '@/lib/contracts';

export interface Build {
  /** A hash of the page's sources, from the launcher. */
  id: string;
  routes: RouteTable;
}

export function currentBuild(): Build {
  return { id: process.env.NEXT_PUBLIC_BUILD ?? 'dev', routes: routeTable() };
}
