// The heavy parts of a task's page, which load when they are shown.
import dynamic from 'next/dynamic';
import { Skeleton } from '@/app/ui/states';

export const Markdown = dynamic(async () => (await import('../../chat/markdown/markdown')).Markdown, {
  ssr: false,
  loading: () => <Skeleton rows={1} />,
});

export const TaskDiff = dynamic(async () => (await import('./task-diff')).TaskDiff, { ssr: false });
