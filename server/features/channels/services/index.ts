// The three services: their published limits, and their code, which is loaded on first use.
import { CHANNEL_TITLES, type ChannelName } from '@/lib/channels';
import type { Env } from '../../../platform/login-env';
import type { Messenger, Setup, Traits } from '../messenger';

export const TRAITS: Record<ChannelName, Traits> = {
  // One a second in a chat, where short bursts pass, and 20 a minute in a group.
  telegram: {
    ...{ chars: 4096, charsWithButtons: 4096, buttons: 10, labelChars: 60, countsMessages: true },
    ...{ direct: { burst: 3, gapMs: 1000 }, group: { burst: 3, gapMs: 3600 } },
  },
  // One a second in a channel, with short bursts. 4,000 characters is its advice for a message.
  slack: {
    ...{ chars: 4000, charsWithButtons: 4000, buttons: 10, labelChars: 75, countsMessages: true },
    ...{ direct: { burst: 3, gapMs: 1000 }, group: { burst: 3, gapMs: 1000 } },
  },
  // One in six seconds to a person, and a burst borrows from later.
  whatsapp: {
    ...{ chars: 4096, charsWithButtons: 1024, buttons: 3, labelChars: 20, windowMs: 24 * 3600_000 },
    ...{ direct: { burst: 10, gapMs: 6000 }, group: { burst: 10, gapMs: 6000 } },
  },
};

export type Connection = Messenger & { close(): void };

const MODULES = {
  telegram: () => import('./telegram'),
  slack: () => import('./slack'),
  whatsapp: () => import('./whatsapp'),
};

export async function connect(name: ChannelName, setup: Setup, env: Env): Promise<Connection> {
  const [{ createWire }, { createMessenger }] = await Promise.all([import('./wire'), MODULES[name]()]);
  const wire = await createWire(CHANNEL_TITLES[name], Object.values(setup.tokens), env);
  return {
    ...createMessenger(setup, wire),
    close: () => void wire.dispatcher.destroy().catch(() => undefined),
  };
}

/** Opens the chat with the code filled in, where the service has a way. */
export function pairingLink(name: ChannelName, link: string | null, code: string): string | null {
  const query = { telegram: `?start=${code}`, slack: '', whatsapp: `?text=%2Fpair%20${code}` }[name];
  return link && link + query;
}
