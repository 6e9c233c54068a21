import type { WithId } from '../../models/fields.ts';
import { addDays, dayOf } from '../../src/domain/calendar/days.ts';
import { owedPaiseOf } from '../../src/domain/journal/ledger-entries.ts';
import { billsOf, type StoredVoucher, type Voucher } from '../../src/domain/journal/vouchers.ts';
import { newId } from '../../src/platform/ids.ts';
import { batchesOf } from '../../src/store/database/batching.ts';
import { inventedGstin } from '../samples/people.ts';
import { seeded } from '../samples/random.ts';
import { call, send } from './client.ts';
import { ADMIN, DEALERS, ZONE } from './data.ts';
import type { Installation } from './installation.ts';
import { race } from './race.ts';
import { compare, measured, type Result } from './results.ts';

const PREFIX = 'LEDGER-';
const PAGE = 'a page of claims';
const LAST_YEAR = 'from=2025-04-01&to=2026-03-31';

interface ApprovedClaim {
  _id: string;
  requestNumber: string;
  createdAt: Date;
  dealer: Voucher['dealer'];
}

/** Each claim gets an invoice and a payment of its own, which is the most that a ledger has to add up. */
function inventVouchers({ _id, requestNumber, createdAt, dealer }: ApprovedClaim): WithId<StoredVoucher>[] {
  const [invoiceNumber, day] = [`L/${requestNumber}`, dayOf(createdAt, ZONE)];
  const rupees = 1_000 + (createdAt.getTime() % 50_000);
  const stored = (
    parts: Pick<Voucher, 'kind' | 'date' | 'narration' | 'reference' | 'invoice' | 'lines'>,
  ): WithId<StoredVoucher> => {
    const voucherId = `${PREFIX}${parts.kind}-${requestNumber}`;
    return {
      ...parts,
      _id: voucherId,
      voucherId,
      remoteId: newId(),
      bookedOn: parts.date,
      dealer: { userId: dealer.userId, code: dealer.code, name: dealer.name },
      sourceId: _id,
      budgetCode: null,
      bills: billsOf({ invoiceNumber }, parts.lines),
      owedPaise: owedPaiseOf(parts),
    };
  };
  return [
    stored({
      kind: 'INVOICE',
      date: day,
      narration: `Invoice ${invoiceNumber} for ${requestNumber}`,
      reference: null,
      invoice: {
        requestNumber,
        invoiceNumber,
        invoiceDate: day,
        dealerGstin: null,
        companyGstin: inventedGstin('KA', 9_999),
        gstRates: [18],
        irn: null,
      },
      lines: [
        { account: 'expense', amountPaise: 100 * rupees },
        { account: 'igst', amountPaise: 18 * rupees },
        { account: 'dealer', amountPaise: -116 * rupees },
        { account: 'tds', amountPaise: -2 * rupees },
      ],
    }),
    stored({
      kind: 'PAYMENT',
      date: addDays(day, 30),
      narration: `Payment UTR-${requestNumber} for ${requestNumber}`,
      reference: `UTR-${requestNumber}`,
      invoice: null,
      lines: [
        { account: 'dealer', amountPaise: 116 * rupees },
        { account: 'bank', amountPaise: -116 * rupees },
      ],
    }),
  ];
}

interface Ledger {
  data: { openingBalance: number; closingBalance: number; entries: { balance: number }[] };
  page: { nextCursor: string | null; total: number };
}

/** Times ledgers against a page of claims. Their vouchers are written straight into the database, and removed after. */
export async function measureLedger({ database, apiUrl, tokenOf }: Installation): Promise<Result[]> {
  const vouchers = database.collection<WithId<StoredVoucher>>('vouchers');
  const removeInvented = (): Promise<unknown> => vouchers.deleteMany({ _id: { $regex: `^${PREFIX}` } });
  const token = tokenOf(ADMIN);
  const random = seeded(13);
  const ledgerOf = (dealer = DEALERS[0]): string =>
    `${apiUrl}/dealers/code/${dealer?.dealerCode ?? ''}/ledger`;
  await removeInvented();
  try {
    const approved = database
      .collection<ApprovedClaim>('dealer_claims')
      .find({ status: 'APPROVED' }, { projection: { requestNumber: 1, createdAt: 1, dealer: 1 } });
    for await (const claims of batchesOf(approved, 2_500))
      await vouchers.insertMany(claims.flatMap(inventVouchers));

    // The first dealer has the most claims. Its pages are walked to the last, which must end at the closing balance.
    let lastPage = `${ledgerOf()}?limit=25`;
    let ledger = await call<Ledger>(`${lastPage}&total=true`, token);
    const busiest = `The busiest dealer's ledger, of ${ledger.page.total.toLocaleString('en')} entries`;
    while (ledger.page.nextCursor !== null) {
      lastPage = `${ledgerOf()}?cursor=${ledger.page.nextCursor}`;
      ledger = await call<Ledger>(lastPage, token);
    }
    if (ledger.data.entries.at(-1)?.balance !== ledger.data.closingBalance)
      throw new Error("The ledger's last entry does not end at its closing balance");

    const results: Result[] = [];
    for (const [work, nextInput] of Object.entries({
      "Any dealer's ledger": () => ledgerOf(random.pick(DEALERS)),
      [busiest]: () => ledgerOf(),
      'Its last page': () => lastPage,
      'A year of it': () => `${ledgerOf()}?${LAST_YEAR}`,
    })) {
      const timings = await race({
        ways: {
          Claimflow: (url: string) => send(url, token),
          [PAGE]: () => send(`${apiUrl}/dealer-claims`, token),
        },
        nextInput,
        rounds: 150,
      });
      results.push(...compare(work, timings, PAGE, { atMost: 5 }));
    }
    const startedAt = performance.now();
    const { status, text } = await send(`${ledgerOf()}/export?${LAST_YEAR}`, token);
    if (status !== 200) throw new Error(`The ledger's export answered ${status}: ${text}`);
    return [...results, measured('That year as CSV', performance.now() - startedAt, 'ms')];
  } finally {
    await removeInvented();
  }
}
