import { dayOf } from '../../src/domain/calendar/days.ts';
import { seeded } from '../samples/random.ts';
import { printNote } from '../terminal.ts';
import { call, send, type Answer } from './client.ts';
import { ADMIN, DEALERS, TDS, ZONE } from './data.ts';
import { untilFresh, type Installation } from './installation.ts';
import { race, timingOf, type Timing } from './race.ts';
import { compare, measured, type Result } from './results.ts';
import { importUnpaid } from './unpaid-claims.ts';

const MOST_EARLIER = 5_000;
const MOST_ROUNDS = 400;
const CLIENTS = 16;
const GOAL = { atMost: 1.5 };
const OTHER = 'other build';

interface Approved {
  requestNumber: string;
  dealer: { dealerCode: string; email: string };
}

/** Gives claims of the dealers at these positions, under numbers that no earlier run has used. */
function inventApproved(prefix: string, positions: number[]): Approved[] {
  const stamp = Date.now().toString(36);
  return positions.flatMap((position, index) => {
    const dealer = DEALERS[position];
    return dealer ? { requestNumber: `${prefix}${stamp}-${index}`, dealer } : [];
  });
}

function importApproved(installation: Installation, approved: Approved[]): Promise<void> {
  const random = seeded(12);
  const claims = approved.map(({ requestNumber, dealer }) => ({
    requestNumber,
    dealerCode: dealer.dealerCode,
    amount: random.integer(5_000, 60_000),
    createdAt: new Date(Date.now() - random.integer(1, 60 * 86_400) * 1000),
  }));
  return importUnpaid(installation, claims);
}

const record = ({ apiUrl, tokenOf }: Installation, { requestNumber, dealer }: Approved): Promise<Answer> =>
  send(`${apiUrl}/dealer-claims/${requestNumber}/invoice`, tokenOf(dealer.email), {
    invoiceNumber: requestNumber,
    invoiceDate: dayOf(new Date(), ZONE),
    gstRate: 18,
  });

/** Has many clients record these invoices, and gives the milliseconds that passed for each. */
async function recordTogether(installation: Installation, claims: Approved[]): Promise<number> {
  const waiting = claims.values();
  const startedAt = performance.now();
  await Promise.all(
    Array.from({ length: CLIENTS }, async () => {
      for (const claim of waiting) {
        const { status, text } = await record(installation, claim);
        if (status !== 200) throw new Error(`The invoice of ${claim.requestNumber} got ${status}: ${text}`);
      }
    }),
  );
  return (performance.now() - startedAt) / claims.length;
}

/**
 * Records invoices with TDS rules set: those of ordinary dealers, and those of one dealer that has thousands in the
 * year. Another build records the same ones, in turn with this one.
 */
export async function measureInvoices(ours: Installation, other?: Installation): Promise<Result[]> {
  const count = Math.min(ours.claims, MOST_EARLIER);
  const rounds = Math.min(ours.claims, MOST_ROUNDS);
  const earlier = inventApproved('E', Array<number>(count).fill(0));
  // A race takes a fifth more to warm up.
  const positions = Array.from({ length: rounds + Math.ceil(rounds / 5) }, (_claim, index) => index + 1);
  const ordinary = inventApproved('O', positions);
  const busy = inventApproved(
    'B',
    positions.map(() => 0),
  );

  const builds = Object.entries({ Claimflow: ours, ...(other && { [OTHER]: other }) });
  const together: Record<string, Timing> = {};
  for (const [name, installation] of builds) {
    printNote(`Invoicing ${count.toLocaleString('en')} claims of one dealer…`);
    await call(`${installation.apiUrl}/tds`, installation.tokenOf(ADMIN), TDS, 'PUT');
    await importApproved(installation, [...earlier, ...ordinary, ...busy]);
    await untilFresh(installation);
    together[name] = timingOf([await recordTogether(installation, earlier)]);
    await untilFresh(installation);
  }

  // All ways run in one race, so that a drift of the machine's speed reaches each alike.
  let round = 0;
  const waysOf = (kind: string, claims: Approved[]): [string, (at: number) => Promise<Answer>][] =>
    builds.map(([name, installation]) => [
      `${kind} ${name}`,
      (at) => record(installation, claims[at] as Approved),
    ]);
  const timings = await race({
    ways: Object.fromEntries([...waysOf('ordinary', ordinary), ...waysOf('busy', busy)]),
    nextInput: () => round++,
    rounds,
    timeBudgetMs: Infinity,
  });
  const against = (work: string, way: string, otherWay: string, label: string): Result[] => {
    const [one, another] = [timings[way], timings[otherWay]];
    return one && another ? compare(work, { Claimflow: one, [label]: another }, label, GOAL) : [];
  };
  const ofBusy = `An invoice of a dealer with ${count.toLocaleString('en')} in the year`;
  const ofCrowd = `Those invoices from ${CLIENTS} clients, each`;
  return [
    ...against('Recording an invoice', 'ordinary Claimflow', `ordinary ${OTHER}`, OTHER),
    ...against(ofBusy, 'busy Claimflow', `busy ${OTHER}`, OTHER),
    ...against(ofBusy, 'busy Claimflow', 'ordinary Claimflow', "another dealer's"),
    ...(other
      ? compare(ofCrowd, together, OTHER, null)
      : [measured(ofCrowd, together.Claimflow?.ms[0] ?? NaN, 'ms')]),
  ];
}
