// What the files of this feature share.
import type { Platform } from '../../platform';
import type { InTurn } from '../../platform/turns';
import type { Ssh } from './ssh/client';
import type { Secrets } from './store';
import type { Tunnels } from './tunnels';

export interface Parts extends Platform {
  ssh: Ssh;
  secrets: Secrets;
  tunnels: Tunnels;
  /** By pod. Whatever reads its GPUs and then changes its models does so in one turn. */
  inTurn: InTurn;
}
