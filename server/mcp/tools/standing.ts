// The tool that only a standing agent's own sessions get.
import { defineTool, fieldsOf, type Tool } from '../tool';

export const REMEMBER = 'remember';
/** Set for the MCP program of such a session. */
export const STANDING_VARIABLE = 'DROVER_STANDING_ID';

export function rememberTool(id: string): Tool {
  return defineTool({
    title: 'Remember',
    description:
      'Save a fact to your lasting memory, for your later conversations. With `replaces`, correct or forget one.',
    effect: 'adds',
    fields: fieldsOf('standing.remember', 'note', 'replaces', 'file'),
    run: (fields, { call }) => call('standing.remember', { ...fields, id }),
  });
}
