// Wakes whoever waits for news of one thing, so that nobody has to poll.

export interface Bell extends Disposable {
  /** Resolves at once if it has rung since the last call. False if only `wake` or the signal has ended the wait. */
  rung(): Promise<boolean>;
  wake(): void;
}

export class Bells {
  private readonly byKey = new Map<string, Set<() => void>>();

  listen(key: string, signal: AbortSignal): Bell {
    let next = Promise.withResolvers<void>();
    let hasRung = false;
    const wake = (): void => next.resolve();
    const ring = (): void => ((hasRung = true), wake());
    const all = this.byKey.get(key) ?? new Set();
    this.byKey.set(key, all.add(ring));
    signal.addEventListener('abort', wake);
    return {
      wake,
      async rung() {
        if (!signal.aborted) await next.promise;
        const answer = hasRung;
        [next, hasRung] = [Promise.withResolvers(), false];
        return answer;
      },
      [Symbol.dispose]: () => {
        signal.removeEventListener('abort', wake);
        if (all.delete(ring) && all.size === 0) this.byKey.delete(key);
      },
    };
  }

  ring(key: string): void {
    this.byKey.get(key)?.forEach((ring) => ring());
  }

  ringAll(): void {
    for (const key of this.byKey.keys()) this.ring(key);
  }
}
