// Measures whole claims as the number of clients grows past what the service can take.
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { seeded } from '../samples/random.ts';
import { send, type call } from './client.ts';
import { untilFresh, type Installation } from './installation.ts';
import { percentile, timingOf } from './race.ts';
import { compare, measured, rateAgainst, type Result } from './results.ts';
import { claimsPerSecond, runClaim } from './writes.ts';

interface Crowd {
  clients: number;
  /** Each call opens a connection of its own. */
  reconnects?: true;
  /** A refused call is sent again at once, whatever `Retry-After` says. */
  isImpatient?: true;
}

interface Times {
  commandMs: number[];
  refusalMs: number[];
  healthMs: number[];
}

/** Nothing is counted while the clients connect and spread over the steps of a claim. */
const SETTLING_MS = 4_000;

/** Adds what it measures to the given lists. */
async function runCrowd(
  installation: Installation,
  seconds: number,
  crowd: Crowd,
  { commandMs, refusalMs, healthMs }: Times,
): Promise<void> {
  const countsFrom = performance.now() + SETTLING_MS;
  const endsAt = countsFrom + seconds * 1000;
  const over = new Error('The time is up');
  function note(times: number[], startedAt: number): void {
    const now = performance.now();
    if (now >= countsFrom && now < endsAt) times.push(now - startedAt);
  }

  async function client(index: number): Promise<void> {
    const agent = new Agent({ keepAlive: !crowd.reconnects });
    const persistent: typeof call = async <T>(url: string, token: string, body?: object) => {
      while (performance.now() < endsAt) {
        const startedAt = performance.now();
        const { status, text, retryAfterSeconds = 0 } = await send(url, token, body, { agent });
        note(status < 300 ? commandMs : refusalMs, startedAt);
        if (status < 300) return JSON.parse(text) as T;
        if (!text.includes('OVERLOADED')) throw new Error(`${url} answered ${status}: ${text}`);
        if (!crowd.isImpatient) await sleep(1000 * retryAfterSeconds);
      }
      throw over;
    };
    const random = seeded(300 + index);
    try {
      for (;;) await runClaim(installation, random, 5, { send: persistent });
    } catch (error) {
      if (error !== over) throw error;
    } finally {
      agent.destroy();
    }
  }

  async function checkHealth(): Promise<void> {
    while (performance.now() < endsAt) {
      await sleep(200);
      const startedAt = performance.now();
      const { status } = await send(new URL('/healthz', installation.apiUrl).href, '', undefined, {
        agent: false,
      });
      if (status !== 200) throw new Error(`/healthz answered ${status}`);
      // A check that is answered only after the crowd has gone counts too.
      if (performance.now() >= countsFrom) healthMs.push(performance.now() - startedAt);
    }
  }

  await Promise.all([
    checkHealth(),
    ...Array.from({ length: crowd.clients }, (_client, index) => client(index)),
  ]);
  await untilFresh(installation);
}

const SMALL_CROWDS: Crowd[] = [{ clients: 16 }, { clients: 64 }, { clients: 256 }];

const LARGE_CROWDS: Record<string, Crowd> = {
  '2,000 clients': { clients: 2_000 },
  '2,000 clients on new connections': { clients: 2_000, reconnects: true },
  '2,000 clients that ignore Retry-After': { clients: 2_000, isImpatient: true },
};

/** The crowds take turns, so that a drift in the machine's speed meets them all. */
const TURNS = 3;

export async function measureCrowds(installation: Installation, seconds: number): Promise<Result[]> {
  const crowds = [...SMALL_CROWDS, ...Object.values(LARGE_CROWDS)];
  const times = crowds.map((): Times => ({ commandMs: [], refusalMs: [], healthMs: [] }));
  await claimsPerSecond(installation, seconds / TURNS);
  for (let turn = 0; turn < TURNS; turn++)
    for (const [position, own] of turn % 2 === 0 ? times.entries() : [...times.entries()].reverse())
      await runCrowd(installation, seconds / 2 / TURNS, crowds[position] ?? { clients: 0 }, own);

  const rateOf = ({ commandMs }: Times): number => commandMs.length / (seconds / 2);
  const peak = Math.max(...times.slice(0, SMALL_CROWDS.length).map(rateOf));
  const calm = timingOf(times[0]?.commandMs ?? []);
  const againstCalm = (work: string, ms: number, goal: { atMost: number } | null = null): Result[] =>
    compare(work, { Claimflow: timingOf([ms]), 'a calm command': calm }, 'a calm command', goal);
  return [
    measured('Commands, at the best of 16, 64 and 256 clients', peak, 'a second'),
    ...times
      .slice(SMALL_CROWDS.length)
      .flatMap((own, position) => [
        rateAgainst(Object.keys(LARGE_CROWDS)[position] ?? '', rateOf(own), peak, 0.7),
        ...againstCalm('A refusal for load', percentile(own.refusalMs, 0.5), { atMost: 10 }),
        ...againstCalm('Its p99', percentile(own.refusalMs, 0.99)),
        ...againstCalm('The slowest /healthz', percentile(own.healthMs, 1)),
      ]),
  ];
}
