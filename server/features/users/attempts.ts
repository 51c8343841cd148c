// Limits guesses at a password or a set-up code.
import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { DroverError } from '@/lib/errors';
import type { Cluster, Topic } from '../../platform/cluster';
import { hashToken } from '../../platform/secrets';

const WINDOW_SECONDS = 5 * 60;
const GUESSES_PER_NAME = 10;
const GUESSES_PER_ADDRESS = 30;

/** A wrong guess, or with none, that all are forgiven. */
interface Notice {
  nodeId: string;
  guess?: { key: string; address: string };
}

export class Attempts {
  // By address as well as by name, so that a stranger cannot lock the owner out.
  private byName = limiter(GUESSES_PER_NAME);
  private byAddress = limiter(GUESSES_PER_ADDRESS);
  /** So that each further node is not a further set of guesses. */
  private readonly notices: Topic<Notice>;

  constructor(private readonly cluster: Cluster) {
    this.notices = cluster.topic('guesses');
    this.notices.subscribe(({ nodeId, guess }) => {
      if (!guess) [this.byName, this.byAddress] = [limiter(GUESSES_PER_NAME), limiter(GUESSES_PER_ADDRESS)];
      else if (nodeId !== cluster.id)
        void Promise.all([this.byName.penalty(guess.key), this.byAddress.penalty(guess.address)]);
    });
  }

  /** Counts a guess before it is checked, so that parallel ones count too, and takes it back if it was right. */
  async guess(address: string, name: string, check: () => Promise<boolean>): Promise<boolean> {
    // Hashed, since it travels and people type their password there by mistake.
    const key = hashToken(`${address} ${name.toLowerCase()}`);
    await Promise.all([this.byName.consume(key), this.byAddress.consume(address)]).catch(refuse);
    let wrong = false;
    try {
      wrong = !(await check());
      return !wrong;
    } finally {
      if (wrong) this.notices.emit({ nodeId: this.cluster.id, guess: { key, address } });
      else await Promise.all([this.byName.reward(key), this.byAddress.reward(address)]);
    }
  }

  forgive(): void {
    this.notices.emit({ nodeId: this.cluster.id });
  }
}

function limiter(points: number): RateLimiterMemory {
  return new RateLimiterMemory({ points, duration: WINDOW_SECONDS });
}

function refuse(refusal: unknown): never {
  if (!(refusal instanceof RateLimiterRes)) throw refusal;
  const minutes = Math.ceil(refusal.msBeforeNext / 60_000);
  throw new DroverError(
    'rate_limited',
    `Too many wrong attempts. Try again in ${minutes} ${minutes === 1 ? 'minute' : 'minutes'}.`,
    'If the password is forgotten, run `drover reset-password` on the server.',
  );
}
