// What the parts of this feature share.
import type { Platform } from '../../platform';
import type { RunAction } from '../../platform/actions';
import type { Chains } from './chains';

export interface Parts extends Platform {
  /** In the data folder: a folder for each extension. */
  root: string;
  run: RunAction;
  chains: Chains;
  /** Their code is on the oldest node, and they run only there. The others know their rows. */
  runsHere(): boolean;
  /** Has the other nodes read the rows again. */
  announce(): Promise<unknown>;
  /** Whether Drover, or an extension other than `name`, has that agent. */
  isAgentTaken(id: string, name: string): boolean;
}
