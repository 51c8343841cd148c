// What chats have used, summed.
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';

export function createUsage(_platform: Platform): { handlers: AreaHandlers<'usage'> } {
  return { handlers: {} };
}
