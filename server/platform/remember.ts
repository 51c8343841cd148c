// Keeps the answers of a slow lookup for a while. Failures are not kept.

export interface Remembered<Value> {
  get(key: string): Promise<Value>;
  /** With no key, everything. */
  forget(key?: string): void;
}

export function remember<Value>(forMs: number, load: (key: string) => Promise<Value>): Remembered<Value> {
  const kept = new Map<string, Promise<Value>>();
  return {
    get(key) {
      const known = kept.get(key);
      if (known) return known;
      const loading = load(key);
      const drop = (): void => void (kept.get(key) === loading && kept.delete(key));
      kept.set(key, loading);
      loading.then(() => setTimeout(drop, forMs).unref(), drop);
      return loading;
    },
    forget: (key) => (key === undefined ? kept.clear() : void kept.delete(key)),
  };
}
