// Every MCP tool, by name. Each costs room in every request to a model, so there are at most 30.
import type { Tool } from '../tool';
import { drivingTools } from './driving';
import { messageTools } from './messages';
import { serviceTools } from './services';
import { sessionTools } from './sessions';
import { storeTools } from './store';
import { taskTools } from './tasks';
import { workspaceTools } from './workspaces';

export const TOOLS: Record<string, Tool> = {
  ...sessionTools,
  ...drivingTools,
  ...messageTools,
  ...workspaceTools,
  ...serviceTools,
  ...taskTools,
  ...storeTools,
};
