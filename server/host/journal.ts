// Changes of state, kept until the server confirms that it has stored them.

/** Days of a busy machine's changes. Past it the oldest go, and the server still learns the last state of each. */
const MAX_ENTRIES = 20_000;

export interface Entry<State> {
  sequence: number;
  state: State;
}

export class Journal<State> {
  private entries: Entry<State>[] = [];
  private sequence = 0;
  private readonly followers = new Set<(entry: Entry<State>) => void>();

  add(state: State): void {
    const entry = { sequence: ++this.sequence, state };
    if (this.entries.push(entry) > MAX_ENTRIES) this.entries.shift();
    for (const follower of this.followers) follower(entry);
  }

  confirm(sequence: number): void {
    while (this.entries[0] && this.entries[0].sequence <= sequence) this.entries.shift();
  }

  /** Returns the way to stop following. */
  follow(follower: (entry: Entry<State>) => void): () => void {
    this.entries.forEach(follower);
    this.followers.add(follower);
    return () => this.followers.delete(follower);
  }
}
