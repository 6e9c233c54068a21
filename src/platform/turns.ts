export type InTurn = <T>(key: string, task: () => Promise<T>) => Promise<T>;

interface TurnRules {
  /** How many tasks with one key may be under way together. */
  atOnce?: number;
  /** A task that takes longer than this goes on, but the next one no longer waits for it. */
  longestMs?: number;
}

/** Makes tasks that share a key take turns, in the order in which they came. */
export function takingTurns({ atOnce = 1, longestMs }: TurnRules = {}): InTurn {
  const lines = new Map<string, { underWay: number; waiting: (() => void)[] }>();
  return async (key, task) => {
    const line = lines.get(key) ?? { underWay: 0, waiting: [] };
    lines.set(key, line);
    if (line.underWay < atOnce) line.underWay++;
    else await new Promise<void>((start) => line.waiting.push(start));

    let hasTurn = true;
    function passTurn(): void {
      if (!hasTurn) return;
      hasTurn = false;
      const startNext = line.waiting.shift();
      if (startNext) startNext();
      else if (--line.underWay === 0) lines.delete(key);
    }
    const timer = longestMs === undefined ? undefined : setTimeout(passTurn, longestMs);
    try {
      return await task();
    } finally {
      clearTimeout(timer);
      passTurn();
    }
  };
}
