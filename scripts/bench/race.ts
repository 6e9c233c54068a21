import type { Answer } from './client.ts';

export interface Timing {
  ms: number[];
  /** It was stopped at the time limit, so its true time is longer. */
  wasStopped: boolean;
}

export const timingOf = (ms: number[]): Timing => ({ ms, wasStopped: false });

export const percentile = (values: number[], share: number): number =>
  values.toSorted((one, other) => one - other)[Math.max(0, Math.ceil(share * values.length) - 1)] ?? NaN;

interface Race<Input> {
  /** The first is Claimflow. */
  ways: Record<string, (input: Input) => Promise<Answer>>;
  nextInput: () => Input;
  rounds: number;
  /** A way is left out of the remaining rounds once it has taken this long in total. */
  timeBudgetMs?: number;
  /** Extracts the part of an answer that must be the same for every way. */
  comparablePart?: (text: string) => string;
}

/**
 * Times the ways in turn on the same changing input. The answers of the warm-up are compared, but not timed.
 */
export async function race<Input>({
  ways,
  nextInput,
  rounds,
  timeBudgetMs = 5_000,
  comparablePart,
}: Race<Input>): Promise<Record<string, Timing>> {
  const runners = Object.entries(ways).map(([name, ask]) => ({
    name,
    ask,
    spentMs: 0,
    ms: [] as number[],
    wasStopped: false,
  }));
  for (let round = -Math.ceil(rounds / 5); round < rounds; round++) {
    const input = nextInput();
    const comparables = new Set<string>();
    if (round === 0) for (const runner of runners) runner.spentMs = 0;
    // The order alternates, so that no way always finds the caches as another has left them.
    for (const runner of round % 2 === 0 ? runners : runners.toReversed()) {
      if (runner.wasStopped || runner.spentMs > (round < 0 ? timeBudgetMs / 5 : timeBudgetMs)) continue;
      const startedAt = performance.now();
      const { status, text } = await runner.ask(input);
      const ms = performance.now() - startedAt;
      runner.spentMs += ms;
      runner.wasStopped = status === 504;
      if (round >= 0 || runner.wasStopped) runner.ms.push(ms);
      if (status !== 200 && status !== 504)
        throw new Error(`${runner.name} answered ${status} to ${JSON.stringify(input)}: ${text}`);
      if (status === 200 && comparablePart) comparables.add(comparablePart(text));
    }
    if (comparables.size > 1)
      throw new Error(
        `The ways disagree on ${JSON.stringify(input)}:\n${[...comparables].map((part) => part.slice(0, 600)).join('\n')}`,
      );
  }
  return Object.fromEntries(runners.map(({ name, ms, wasStopped }) => [name, { ms, wasStopped }]));
}

export async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return (performance.now() - startedAt) / 1000;
}
