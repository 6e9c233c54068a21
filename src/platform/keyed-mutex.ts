/** Runs tasks that share a key one after another, in the order in which they came. */
export function keyedMutex(): <T>(key: string, task: () => Promise<T>) => Promise<T> {
  const lastTasks = new Map<string, Promise<unknown>>();
  return async (key, task) => {
    const current = lastTasks.get(key)?.then(task, task) ?? task();
    lastTasks.set(key, current);
    try {
      return await current;
    } finally {
      if (lastTasks.get(key) === current) lastTasks.delete(key);
    }
  };
}
