// Compares the journal, the registers and the dealers' ledgers with the model's vouchers.
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { balancesBefore } from '../support/hledger.ts';
import { shortOf } from '../support/tax-model.ts';
import { REGISTRATIONS } from './company.ts';
import { addDays, grouped, startOfMonth, total } from './model/basics.ts';
import { netOf } from './model/books.ts';
import { inRupees, rupees } from './money.ts';
import { expectSameRows } from './rows.ts';

const ACCOUNTS = {
  expense: 'Dealer Marketing Expenses',
  cgst: 'Input CGST',
  sgst: 'Input SGST',
  utgst: 'Input UTGST',
  igst: 'Input IGST',
  roundOff: 'Round Off',
  tds: 'TDS Payable',
  bank: 'Bank',
  accruals: 'Provision for Dealer Claims',
  dealer: 'Dealer Claims Payable {code}',
  creditNotes: 'Dealer Sales Account {code}',
};
const nameOf = (account, { ledgerCode }) => ACCOUNTS[account].replace('{code}', ledgerCode);
const costCentreOf = ({ budget }) => (budget?.dealer ? budget.parent : budget)?.code ?? '';

const queryOf = ({ from, to }) => `from=${from}&to=${to}`;
const vouchersIn = ({ books }, { from, to }) =>
  books.vouchers.filter(({ bookedOn }) => from <= bookedOn && bookedOn <= to);

async function readJournal(year, days) {
  const { bytes } = await year.auditor.whole('get', `/journal?${queryOf(days)}`);
  return parse(bytes, { columns: true, bom: true });
}

async function compareJournal(year, days) {
  const shown = grouped(await readJournal(year, days), ({ voucher }) => voucher).map(([, rows]) => ({
    bookedOn: rows[0].date,
    lines: rows.map((row) => `${row.account} ${row.debit - row.credit} ${row.costCentre}`).sort(),
  }));
  const modelled = vouchersIn(year, days)
    .filter(({ lines }) => lines.length > 0)
    .map(({ bookedOn, dealer, claim, lines }) => ({
      bookedOn,
      lines: lines
        .map(([account, paise]) => {
          const costCentre = account === 'expense' ? costCentreOf(claim) : '';
          return `${nameOf(account, dealer)} ${rupees(paise)} ${costCentre}`;
        })
        .sort(),
    }));
  expectSameRows(`journal, ${queryOf(days)}`, shown, modelled);
}

/** Adds up these amounts of the vouchers' invoices. A void counts against them. */
const sumsOf = (vouchers, fields) =>
  inRupees(
    Object.fromEntries(
      fields.map((field) => [
        field,
        total(vouchers, (each) => (each.isReversal ? -1 : 1) * each.invoice[field]),
      ]),
    ),
  );

const REGISTERS = {
  invoices: {
    amounts: ['taxableValue', 'cgst', 'sgst', 'utgst', 'igst', 'roundOff', 'totalAmount', 'tdsAmount'],
    factsOf: ({ invoice, dealer }) => ({ billToGstin: invoice.billToGstin, dealerGstin: dealer.gstin }),
  },
  tds: { amounts: ['taxableValue', 'tdsAmount'], factsOf: ({ invoice }) => ({ pan: invoice.pan }) },
};

async function compareRegister(year, name, query, vouchers) {
  const { amounts, factsOf } = REGISTERS[name];
  expectSameRows(
    `register of ${name}, ${query}`,
    await year.auditor.all(`/registers/${name}?${query}`),
    vouchers.map((voucher) => ({
      bookedOn: voucher.bookedOn,
      requestId: voucher.claim.requestId,
      invoiceNumber: voucher.invoice.number,
      invoiceDate: voucher.invoice.date,
      ...factsOf(voucher),
      ...sumsOf([voucher], amounts),
    })),
  );
  const totals = await year.auditor.get(`/registers/${name}/totals?${query}`);
  expectSameRows(`totals of the register of ${name}, ${query}`, [totals], [sumsOf(vouchers, amounts)]);
}

const invoicesIn = (year, days) => vouchersIn(year, days).filter(({ invoice }) => invoice);

const owedIn = ({ lines }) => -total(lines, ([account, paise]) => (account === 'dealer' ? paise : 0));

/** A dealer's own people read its ledger, as long as they can. */
async function compareLedger(year, dealer, days) {
  const reader = dealer.isActive ? (dealer.reader ?? dealer.login) : year.auditor;
  const entries = [];
  let ledger;
  for (let cursor = '', page; cursor !== null; cursor = page.nextCursor) {
    const path = `/dealers/code/${dealer.code}/ledger?${queryOf(days)}&limit=200${cursor && `&cursor=${cursor}`}`;
    ({ data: ledger, page } = await reader.page(path));
    entries.push(...ledger.entries);
  }
  const own = year.books.vouchers.filter(
    (each) =>
      each.dealer === dealer && (each.invoice || each.lines.some(([account]) => account === 'dealer')),
  );
  const balanceOn = (day) => rupees(total(own, (each) => (each.bookedOn <= day ? owedIn(each) : 0)));
  const what = `ledger of ${dealer.code}, ${queryOf(days)}`;
  expectSameRows(
    what,
    entries,
    vouchersIn(year, days)
      .filter((each) => own.includes(each))
      .map((each) => ({ bookedOn: each.bookedOn, amount: rupees(owedIn(each)) })),
  );
  const [opening, closing] = [balanceOn(addDays(days.from, -1)), balanceOn(days.to)];
  expect(
    [ledger.openingBalance, entries.at(-1)?.balance ?? opening, ledger.closingBalance],
    what,
  ).to.deep.equal([opening, closing, closing]);
}

async function compareDays(year, days) {
  await compareJournal(year, days);
  for (const name of Object.keys(REGISTERS))
    await compareRegister(year, name, queryOf(days), invoicesIn(year, days));
}

export async function compareMonth(year, through) {
  await compareDays(year, { from: startOfMonth(through), to: through });
  expectSameRows(
    `accruals of ${through}`,
    await year.auditor.all(`/accruals?asOf=${through}`),
    year.claims
      .map((claim) => ({ requestId: claim.requestId, amount: rupees(year.books.accrualOf(claim, through)) }))
      .filter(({ amount }) => amount > 0),
  );
}

export async function compareBooks(year, days) {
  await compareDays(year, days);
  for (const gstin of REGISTRATIONS) {
    const billed = invoicesIn(year, days).filter(({ invoice }) => invoice.billToGstin === gstin);
    await compareRegister(year, 'invoices', `${queryOf(days)}&billToGstin=${gstin}`, billed);
  }
  for (const dealer of year.dealers) await compareLedger(year, dealer, days);
}

/** Compares what dealers owe from recoveries, and the TDS that waits for a PAN's next invoice. */
export async function compareDebts({ auditor, books, dealers }) {
  expectSameRows(
    'recoveries',
    await auditor.all('/recoveries?status=OPEN,CLOSED'),
    books.recoveries.map(({ recoveryId, owed }) => ({ recoveryId, outstandingAmount: rupees(owed) })),
  );
  expectSameRows(
    'TDS that is short or over',
    await auditor.all('/registers/tds/differences'),
    grouped(dealers, ({ business }) => business)
      .map(([, [{ pan, key }]]) => ({ pan, shortAmount: rupees(shortOf(books.tax, key)) }))
      .filter(({ shortAmount }) => shortAmount !== 0),
  );
}

export async function compareStatements({ auditor, books, claims, dealers }) {
  for (const dealer of dealers) {
    const unpaid = claims.filter(
      (each) => each.dealer === dealer && each.status === 'APPROVED' && !each.settledOn,
    );
    const { payments, ...shown } = await auditor.get(`/dealers/code/${dealer.code}/statement`);
    const paid = total(payments, ({ amount }) => Math.round(100 * amount));
    const settled = claims.filter((each) => each.dealer === dealer && each.settledOn);
    expectSameRows(
      `statement of ${dealer.code}`,
      [{ ...shown, paid: rupees(paid) }],
      [
        inRupees({
          invoiced: total(unpaid, ({ invoice }) => invoice?.totalAmount ?? 0),
          withheld: total(unpaid, ({ invoice }) => invoice?.tdsAmount ?? 0),
          awaitingInvoice: total(unpaid, ({ invoice, payable }) => (invoice ? 0 : payable)),
          toRecover: total(books.recoveries, ({ claim, owed }) => (claim.dealer === dealer ? owed : 0)),
          paid: total(settled, (claim) => netOf(claim.payment.parts.filter((part) => part.claim === claim))),
        }),
      ],
    );
  }
}

/** hledger refuses a voucher that does not balance, and adds up each account by itself. */
export async function compareWithHledger(year, days) {
  const postings = vouchersIn(year, days).flatMap(({ dealer, lines }) =>
    lines.map(([account, paise]) => ({ name: nameOf(account, dealer), paise })),
  );
  const balances = grouped(postings, ({ name }) => name)
    .map(([name, own]) => [name, rupees(total(own, ({ paise }) => paise))])
    .filter(([, balance]) => balance !== 0);
  expect(
    balancesBefore(addDays(days.to, 1), await readJournal(year, days)),
    "hledger's balances",
  ).to.deep.equal(Object.fromEntries(balances));
}
