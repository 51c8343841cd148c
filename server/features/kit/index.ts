// The kit: skills, prompt templates, tools and MCP servers.
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { repeat } from '../../platform/repeat';
import { createTurns } from '../../platform/turns';
import { createFetcher } from './fetching';
import { importHandlers } from './importing';
import { forgetOld, itemHandlers } from './items';
import { type ForChats, forChats } from './launch';
import { createMcpSecrets } from './mcp/secrets';
import { mcpServerHandlers } from './mcp/servers';
import type { Parts } from './parts';
import { promptHandlers } from './prompts';
import { createShelf } from './shelf';
import { skillHandlers } from './skills';
import { transferHandlers } from './transfer';

/** Often enough for what is kept for a day. */
const FORGET_EVERY_MS = 3_600_000;

export interface Kits extends ForChats {
  handlers: AreaHandlers<'kit' | 'skills' | 'prompts' | 'tools' | 'mcpServers'>;
}

export function createKits(platform: Platform): Kits {
  const shelf = createShelf(platform.config.paths);
  const parts: Parts = {
    ...platform,
    shelf,
    bringSkill: createFetcher(platform, shelf),
    secrets: createMcpSecrets(platform.deriveKey),
    inTurn: createTurns(),
  };
  repeat(FORGET_EVERY_MS, platform.stopping, () => forgetOld(parts));

  return {
    ...forChats(parts),
    handlers: {
      ...itemHandlers(parts),
      ...transferHandlers(parts),
      ...importHandlers(parts),
      ...skillHandlers(parts),
      ...promptHandlers(parts),
      ...mcpServerHandlers(parts),
    },
  };
}
