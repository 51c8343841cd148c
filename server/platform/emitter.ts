// A typed list of listeners. Subscribing returns the way to unsubscribe, so that each has an owner.

export type Unsubscribe = () => void;

export class Emitter<Value> {
  private readonly listeners = new Set<(value: Value) => void>();

  subscribe(listener: (value: Value) => void): Unsubscribe {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(value: Value): void {
    for (const listener of [...this.listeners]) listener(value);
  }
}
