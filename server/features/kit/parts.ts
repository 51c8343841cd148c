// What the kit's modules share.
import type { Platform } from '../../platform';
import type { InTurn } from '../../platform/turns';
import type { BringSkill } from './fetching';
import type { McpSecrets } from './mcp/secrets';
import type { Shelf } from './shelf';

export interface Parts extends Platform {
  shelf: Shelf;
  bringSkill: BringSkill;
  secrets: McpSecrets;
  /** By owner: a write looks at what is there first. */
  inTurn: InTurn;
}
