// The model providers that pi is given, and each user's defaults.
import type { Provider } from '../../platform/host-client';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import type { Agents } from '../agents';

export interface Providers {
  handlers: AreaHandlers<'providers'>;
  /** With their keys in the clear, and this user's defaults. */
  forLaunch(
    userId: string,
  ): Promise<{ providers: Provider[]; model: string | null; thinking: string | null }>;
}

export function createProviders(_platform: Platform, _agents: Agents): Providers {
  return { handlers: {}, forLaunch: () => Promise.resolve({ providers: [], model: null, thinking: null }) };
}
