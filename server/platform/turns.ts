// Makes work on the same thing take turns, while work on different things runs side by side.

export type InTurn = <Result>(key: string, task: () => Promise<Result>) => Promise<Result>;

export function createTurns(): InTurn {
  const last = new Map<string, Promise<unknown>>();
  return (key, task) => {
    const result = (last.get(key) ?? Promise.resolve()).then(task);
    const settled: Promise<unknown> = Promise.allSettled([result]).then(
      () => last.get(key) === settled && last.delete(key),
    );
    last.set(key, settled);
    return result;
  };
}
