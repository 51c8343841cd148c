// The keys of a node. One without the shared key borrows what logins and links need, but never a key for secrets.
import { createECDH } from 'node:crypto';
import type { NodeRow } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { createSealer, type Sealer } from '../sealed';
import { type DeriveKey, keysFrom } from '../secrets';

const LENT = ['login', 'push', 'link'];

export const LACKS_KEY = {
  message: 'lacks the shared key, so it cannot read or store secrets.',
  hint: 'Run `drover node key` on the first node, and give what it prints to `drover node join` on that one.',
};

export class Keys {
  readonly publicKey: string;
  private readonly curve = createECDH('prime256v1');
  private lent: Record<string, string> = {};
  private refusal: DroverError | undefined;

  constructor(private readonly own: DeriveKey) {
    this.curve.setPrivateKey(own('node'), 'base64url');
    this.publicKey = this.curve.getPublicKey('base64url');
  }

  readonly derive: DeriveKey = (purpose, use) => {
    if (use === 'sealing' && this.refusal) throw this.refusal;
    return this.lent[purpose] ?? this.own(purpose);
  };

  /** Whether its logins and links are those of the others. */
  get fit(): boolean {
    return !this.refusal || 'link' in this.lent;
  }

  /** The oldest node's key is the shared one. */
  adopt(self: NodeRow, oldest: NodeRow): void {
    const hasKey = oldest.publicKey === this.publicKey;
    this.refusal = hasKey
      ? undefined
      : new DroverError('invalid_config', `The node ${self.name} ${LACKS_KEY.message}`, LACKS_KEY.hint);
    const text = hasKey ? undefined : this.between(oldest).open(self.lentKeys ?? '', self.id);
    this.lent = JSON.parse(text ?? '{}') as Record<string, string>;
  }

  /** Undefined if that node needs nothing from this one. */
  loanFor(other: NodeRow): string | undefined {
    if (this.refusal || other.publicKey === this.publicKey) return undefined;
    const sealer = this.between(other);
    if (sealer.open(other.lentKeys ?? '', other.id)) return undefined;
    return sealer.seal(JSON.stringify(Object.fromEntries(LENT.map((one) => [one, this.own(one)]))), other.id);
  }

  private between({ publicKey }: NodeRow): Sealer {
    return createSealer(keysFrom(this.curve.computeSecret(publicKey, 'base64url', 'base64url')), 'loan');
  }
}
