/** Runs tasks that share a key one after another, in the order in which they came. */
export function takingTurns(): <T>(key: string, task: () => Promise<T>) => Promise<T> {
  const lasts = new Map<string, Promise<unknown>>();
  return async (key, task) => {
    const turn = lasts.get(key)?.then(task, task) ?? task();
    lasts.set(key, turn);
    try {
      return await turn;
    } finally {
      if (lasts.get(key) === turn) lasts.delete(key);
    }
  };
}
