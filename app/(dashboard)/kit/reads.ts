import type { ActionName } from '@/lib/contracts';

export const KIT_READS: ActionName[] = [
  'skills.list',
  'prompts.list',
  'tools.list',
  'mcpServers.list',
  'kit.listImportable',
];
