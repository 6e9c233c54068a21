export interface Random {
  /** Gives a number from 0 up to, but not including, 1. */
  next: () => number;
  /** Gives an integer from `min` to `max`, both included. */
  integer: (min: number, max: number) => number;
  pick: <T>(values: readonly T[]) => T;
  /** Favours the first values: the first tenth gets about a third of the picks. */
  skewed: <T>(values: readonly T[]) => T;
  normal: () => number;
}

/** The same seed gives the same numbers. A Lehmer generator is ample for inventing data. */
export function seeded(seed: number): Random {
  const MODULUS = 2 ** 31 - 1;
  let state = (seed * 1_000_003 + 12_345) % MODULUS || 1;
  const next = (): number => ((state = (state * 48_271) % MODULUS) - 1) / (MODULUS - 1);
  const at = <T>(values: readonly T[], share: number): T => values[Math.floor(share * values.length)] as T;
  return {
    next,
    integer: (min, max) => min + Math.floor(next() * (max - min + 1)),
    pick: (values) => at(values, next()),
    skewed: (values) => at(values, next() ** 2),
    normal: () => Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next()),
  };
}
