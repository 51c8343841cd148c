// Worked out while building (server/launcher/plugins.mjs), so that no command loads the schemas.
import { actionNames, routeTable } from '@/lib/contracts';
import { wordsFor } from './actions/spec';

export const routes = routeTable();
export const areas = [...new Set(actionNames.map((name) => wordsFor(name).area))].sort();
