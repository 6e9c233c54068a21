import type { WithId } from '../../models/fields.ts';
import { addDays } from '../../src/domain/calendar/days.ts';
import type { StoredVoucher } from '../../src/domain/journal/vouchers.ts';
import { chunksOf } from '../../src/domain/lists.ts';
import { toRupees } from '../../src/domain/money.ts';
import { registerAmountsOf } from '../../src/domain/registers/invoices.ts';
import { portalJson, portalWorkbook, type SampleInvoice } from '../samples/gst-returns.ts';
import { secondsOf } from './race.ts';
import { call } from './client.ts';
import { ADMIN } from './data.ts';
import { withOwnApi, type Installation } from './installation.ts';
import { countLines, inventVoucher } from './registers.ts';
import { measured, type Result } from './results.ts';

const MOST_INVOICES = 50_000;

/** No other part books anything in this month. */
const PERIOD = '2019-05';
const DAYS = { from: '2019-05-01', to: '2019-05-31' };

const voucherOf = (number: number): WithId<StoredVoucher> =>
  inventVoucher(number, addDays(DAYS.from, number % 31));

/** Every other number is spelt differently. Of each hundred invoices, one has another value and one another number. */
function filedOf(number: number): SampleInvoice {
  const { invoice, date, lines } = voucherOf(number);
  const { taxableValuePaise, igstPaise } = registerAmountsOf(lines);
  const spelt = number % 2 === 0 ? `B/${number}` : `b-19-20-0${number}`;
  return {
    gstin: invoice?.dealerGstin ?? '',
    number: number % 100 === 0 ? `OTHER/${number}` : spelt,
    date,
    value: toRupees(taxableValuePaise) + (number % 100 === 1 ? 500 : 0),
    igst: toRupees(igstPaise),
  };
}

async function measureFile(
  { api, apiUrl, env, tokenOf }: Installation,
  [format, bytes]: [string, Buffer],
  count: number,
): Promise<Result[]> {
  const [url, token] = [`${apiUrl}/gst-returns`, tokenOf(ADMIN)];
  const query = `from=${DAYS.from}&to=${DAYS.to}`;
  const [unfiled, differing] = [Math.ceil(count / 100), Math.ceil((count - 1) / 100)];
  const matching = await secondsOf(async () => {
    const body = new FormData();
    body.set('file', new Blob([new Uint8Array(bytes)]), 'invented');
    const answer = await fetch(url, {
      method: 'POST',
      body,
      headers: { authorization: `Bearer ${token}` },
    });
    if (!answer.ok) throw new Error(`The load answered ${answer.status}: ${await answer.text()}`);
    const { data } = await call<{ data: Record<string, { invoices: number }> }>(
      `${url}/matches/totals?${query}`,
      token,
    );
    const found = Object.values(data).map(({ invoices }) => invoices);
    const expected = [count - unfiled - differing, differing, unfiled, unfiled, 0];
    if (found.join() !== expected.join())
      throw new Error(`The matches were ${found.join()}, and should have been ${expected.join()}`);
  });
  const paging = await secondsOf(() => call(`${url}/matches?${query}&status=DIFFERS`, token));
  const exporting = await secondsOf(async () => {
    const rows = (await countLines(`${url}/matches/export?${query}`, token)) - 1;
    if (rows !== count + unfiled) throw new Error(`The export had ${rows} rows`);
  });
  await call(`${url}/${env.COMPANY_GSTIN ?? ''}-${PERIOD}`, token, undefined, 'DELETE');
  return [
    measured(
      `Loading and matching a GST return of ${count.toLocaleString('en')} invoices, ${format}`,
      matching,
      's',
      30,
    ),
    measured('A page of those that differ', paging, 's'),
    measured('All its matches, as CSV', exporting, 's'),
    measured('Peak memory of that API', api.peakMegabytes(), 'MB', 300),
    measured('Peak memory of the process that read the file', api.peakOfHelpers(), 'MB', 300),
  ];
}

/** The invoices' vouchers are written straight into the database, and removed afterwards. */
export async function measureGstReturn(installation: Installation): Promise<Result[]> {
  const { claims, database, env } = installation;
  const numbers = [...Array(Math.min(claims, MOST_INVOICES)).keys()];
  const vouchers = database.collection<WithId<StoredVoucher>>('vouchers');
  async function removeInvented(): Promise<void> {
    await vouchers.deleteMany({ bookedOn: { $gte: DAYS.from, $lte: DAYS.to } });
    for (const name of ['gst_returns', 'gst_filings'])
      await database.collection(name).deleteMany({ period: PERIOD });
  }
  await removeInvented();
  try {
    for (const some of chunksOf(numbers, 5_000)) await vouchers.insertMany(some.map(voucherOf));
    const sample = { gstin: env.COMPANY_GSTIN ?? '', period: PERIOD, invoices: numbers.map(filedOf) };
    return [
      ...(await withOwnApi(installation, (own) =>
        measureFile(own, ['JSON', Buffer.from(portalJson(sample))], numbers.length),
      )),
      ...(await withOwnApi(installation, (own) =>
        measureFile(own, ['Excel', portalWorkbook(sample)], numbers.length),
      )),
    ];
  } finally {
    await removeInvented();
  }
}
