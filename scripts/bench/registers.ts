import type { WithId } from '../../models/fields.ts';
import { addDays } from '../../src/domain/calendar/days.ts';
import type { StoredVoucher } from '../../src/domain/journal/vouchers.ts';
import { chunksOf } from '../../src/domain/lists.ts';
import { panIn } from '../../src/domain/payments/payee.ts';
import { tdsEntryOf, type TdsEntry } from '../../src/domain/registers/tds.ts';
import { newId } from '../../src/platform/ids.ts';
import { inventedGstin } from '../samples/people.ts';
import { ADMIN } from './data.ts';
import { withOwnApi, type Installation } from './installation.ts';
import { measured, type Result } from './results.ts';

const MOST_ROWS = 100_000;

/** No other part books anything in this year. */
const YEAR = { from: '2001-04-01', to: '2002-03-31' };

export function inventVoucher(number: number, day = addDays(YEAR.from, number % 365)): WithId<StoredVoucher> {
  const [requestNumber, invoiceNumber] = [`REGISTER-${number}`, `B/${number}`];
  const voucherId = `INV-${requestNumber}-1`;
  const dealer = number % 2_000;
  const rupees = 1_000 + (number % 50_000);
  return {
    _id: voucherId,
    voucherId,
    remoteId: newId(),
    kind: 'INVOICE',
    date: day,
    bookedOn: day,
    dealer: { userId: `dealer ${dealer}`, code: `D-${dealer}`, name: `Invented Motors ${dealer}` },
    narration: `Invoice ${invoiceNumber} for ${requestNumber}`,
    sourceId: newId(),
    invoice: {
      requestNumber,
      invoiceNumber,
      invoiceDate: day,
      dealerGstin: inventedGstin('TN', dealer),
      companyGstin: inventedGstin('KA', 9_999),
      gstRates: [18],
      irn: String(number).padStart(64, 'a'),
    },
    budgetCode: 'RIDES',
    bills: [{ invoiceNumber, amountPaise: -118 * rupees }],
    lines: [
      { account: 'expense', amountPaise: 100 * rupees },
      { account: 'igst', amountPaise: 18 * rupees },
      { account: 'dealer', amountPaise: -118 * rupees },
    ],
  };
}

function inventEntry(voucher: StoredVoucher): WithId<TdsEntry>[] {
  const { invoice, sourceId: requestId, dealer } = voucher;
  if (!invoice) return [];
  const taxedPaise = 50_000_00;
  const entry = tdsEntryOf(
    voucher,
    { ...invoice, requestId },
    dealer,
    { ...invoice, taxableValuePaise: taxedPaise },
    {
      pan: panIn(invoice.dealerGstin),
      section: '393(1) 6(i)',
      paymentCode: '1024',
      ratePercent: 2,
      taxedPaise,
      tdsPaise: 1_000_00,
      certificateNumber: null,
      reason: null,
    },
  );
  return [{ _id: entry.entryId, ...entry }];
}

export async function countLines(url: string, token: string): Promise<number> {
  const answer = await fetch(url, { headers: { authorization: `Bearer ${token}` } });
  if (!answer.ok || !answer.body) throw new Error(`${url} answered ${answer.status}`);
  let lines = 0;
  for await (const text of answer.body.pipeThrough(new TextDecoderStream()))
    lines += text.split('\n').length - 1;
  return lines;
}

/** Exports a year's registers. Their rows are written straight into the database, and removed afterwards. */
async function measureExports({ api, apiUrl, claims, database, tokenOf }: Installation): Promise<Result[]> {
  const rows = Math.min(claims, MOST_ROWS);
  const vouchers = database.collection<WithId<StoredVoucher>>('vouchers');
  const entries = database.collection<WithId<TdsEntry>>('tds_entries');
  const inYear = { bookedOn: { $gte: YEAR.from, $lte: YEAR.to } };
  const removeInvented = (): Promise<unknown> =>
    Promise.all([vouchers.deleteMany(inYear), entries.deleteMany(inYear)]);
  await removeInvented();
  try {
    for (const numbers of chunksOf([...Array(rows).keys()], 5_000)) {
      const invented = numbers.map((number) => inventVoucher(number));
      await vouchers.insertMany(invented);
      await entries.insertMany(invented.flatMap(inventEntry));
    }
    const results: Result[] = [];
    for (const [name, path] of Object.entries({ invoice: 'invoices', TDS: 'tds' })) {
      const startedAt = performance.now();
      const url = `${apiUrl}/registers/${path}/export?from=${YEAR.from}&to=${YEAR.to}`;
      const exported = (await countLines(url, tokenOf(ADMIN))) - 1;
      if (exported !== rows)
        throw new Error(`The register had ${exported} rows, and should have had ${rows}`);
      const work = `A year's ${name} register of ${rows.toLocaleString('en')} rows, as CSV`;
      results.push(measured(work, (performance.now() - startedAt) / 1000, 's'));
    }
    return [...results, measured('Peak memory of the API that sent them', api.peakMegabytes(), 'MB', 300)];
  } finally {
    await removeInvented();
  }
}

export const measureRegisters = (main: Installation): Promise<Result[]> => withOwnApi(main, measureExports);
