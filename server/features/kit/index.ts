// Skills, prompt templates, tools and MCP servers.
import type { Kit } from '../../platform/host-client';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';

export interface Kits {
  handlers: AreaHandlers<'kit' | 'skills' | 'prompts' | 'tools' | 'mcpServers'>;
  /** What is switched on for the project, with secrets in the clear. */
  forLaunch(projectId: string): Promise<Kit>;
  /** The prompt templates that are switched on for the project. */
  templates(projectId: string): Promise<{ name: string; description: string }[]>;
  /** Fills in the template that a message such as `/review src` names. Any other text comes back as it is. */
  expand(projectId: string, text: string): Promise<string>;
}

export function createKits(_platform: Platform): Kits {
  return {
    handlers: {},
    forLaunch: () => Promise.resolve({ skills: [], mcpServers: [], disabledTools: [] }),
    templates: () => Promise.resolve([]),
    expand: (_projectId, text) => Promise.resolve(text),
  };
}
