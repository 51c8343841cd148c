// The reads that show tasks. Any change to a task, race or plan may show in each.
import type { ActionName } from '@/lib/contracts';

export const TASK_READS: ActionName[] = [
  'tasks.board',
  'tasks.list',
  'tasks.get',
  'tasks.history',
  'tasks.log',
  'races.get',
  'plans.list',
  'plans.get',
  'schedules.list',
];
