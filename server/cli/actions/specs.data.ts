// Worked out while building (server/launcher/plugins.mjs), so that no command loads the schemas.
import { actionNames, actions } from '@/lib/contracts';
import { describeAction } from './describe';

export const specs = actionNames.map((name) => describeAction(name, actions[name]));
