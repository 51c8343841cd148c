// What Drover gives one run of pi through its extension, so that pi's own settings stay as they are.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { McpServer, Provider } from '../protocol';

export const SETUP_VARIABLE = 'DROVER_PI_SETUP';
/** The title of a dialog that asks for a tool call, before the call's id. */
export const ASK_PREFIX = 'drover-ask ';
export const ALLOW = 'allow';
/** A command that goes to an entry, if it is given one, and adds an entry of this type. */
export const MARK = 'drover-mark';

/** Beside the setup file, for as long as that pi runs. */
export const briefingFileOf = (setupPath: string): string => setupPath.replace(/\.json$/, '-briefing.json');

export interface PiSetup {
  providers: Provider[];
  mcpServers: McpServer[];
  harmlessTools?: string[];
  isChat: boolean;
}

/** The keys travel in a file, which the caller writes and the extension deletes: pi's commands would inherit a variable. */
export function extendPi(
  dir: string,
  setup: PiSetup,
): { args: string[]; env: Record<string, string>; file: { path: string; text: string } } {
  const path = join(dir, 'pi', `setup-${randomUUID()}.json`);
  return {
    args: ['-e', join(import.meta.dirname, 'pi-extension.mjs')],
    env: { [SETUP_VARIABLE]: path },
    file: { path, text: JSON.stringify(setup) },
  };
}
