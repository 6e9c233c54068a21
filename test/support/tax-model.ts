// The rules of docs/tax.md, as plainly as they can be written. It keeps every invoice and adds them all up again each
// time. It uses none of the product's code. Amounts are paise, and the books are plain data, so they can be copied.

const total = (rows, valueOf) => rows.reduce((sum, row) => sum + valueOf(row), 0);
const yearOf = (day) => Number(day.slice(0, 4)) - (day.slice(5) < '04-01' ? 1 : 0);

export const newBooks = (pans) => ({ rules: null, pans: { ...pans }, certificates: {}, invoices: {} });

/** Gives the standing invoices of the dealer and of every outlet with its PAN. */
const invoicesOf = ({ pans, invoices }, dealer) =>
  Object.values(invoices).filter((each) => (pans[each.dealer] ?? each.dealer) === (pans[dealer] ?? dealer));

function taxableOf(books, dealer) {
  const all = invoicesOf(books, dealer);
  const yearValue = (year) => total(all, (each) => (each.year === year ? each.value : 0));
  return all.filter(
    ({ isLarge, year, yearOver, isImported }) =>
      !isImported && (isLarge || yearValue(year) > (yearOver ?? Infinity)),
  );
}

function fixRates(books, dealer) {
  const { rules, pans } = books;
  const pan = pans[dealer];
  for (const { parts } of taxableOf(books, dealer))
    for (const part of parts)
      part.rate ??= !pan ? rules.noPanRate : /^...[PH]/.test(pan) ? rules.individualRate : rules.rate;
}

/** Gives what is due on the invoices of the dealer's PAN, less what they carry. */
export function shortOf(books, dealer) {
  const years = {};
  for (const { year, parts } of taxableOf(books, dealer))
    years[year] = (years[year] ?? 0) + total(parts, ({ value, rate }) => value * Math.round(100 * rate));
  const due = 100 * total(Object.values(years), (millionths) => Math.round(millionths / 1e6));
  return due - total(invoicesOf(books, dealer), ({ tax }) => tax);
}

/** Gives the invoice's tax. It is booked on `day`, and `gross` is its value with GST. */
export function book(books, { id, dealer, day, date = day, value, gross }) {
  const { rules } = books;
  const earlier = invoicesOf(books, dealer).flatMap(({ parts }) => parts);
  const parts = [];
  let rest = value;
  for (const { number, rate, limit, from, to } of (rules && books.certificates[books.pans[dealer]]) ?? []) {
    const covered = Math.min(
      rest,
      limit - total(earlier, (part) => (part.number === number ? part.value : 0)),
    );
    if (date < from || date > to || covered <= 0) continue;
    parts.push({ value: covered, rate, number });
    rest -= covered;
  }
  parts.push({ value: rest });
  const invoice = {
    dealer,
    year: yearOf(day),
    value,
    parts,
    isLarge: value > (rules?.singleOver ?? Infinity),
    tax: 0,
  };
  books.invoices[id] = invoice;
  if (!rules) return 0;
  for (const each of invoicesOf(books, dealer))
    if (each.year === invoice.year) each.yearOver = rules.yearOver;
  fixRates(books, dealer);
  return (invoice.tax = Math.max(0, Math.min(shortOf(books, dealer), 100 * Math.floor(gross / 100))));
}

/** The model's answer to each step of a history, apart from an invoice. */
export const STEPS = {
  void: (books, { id }) => delete books.invoices[id],
  rules: (books, { rules }) => (books.rules = rules),
  certificates: (books, { dealer, certificates }) => (books.certificates[books.pans[dealer]] = certificates),
  pan(books, { dealer, pan }) {
    books.pans[dealer] = pan;
    fixRates(books, dealer);
  },
  import(books, { id, dealer, day, value }) {
    books.invoices[id] = { dealer, year: yearOf(day), value, parts: [], isImported: true, tax: 0 };
    fixRates(books, dealer);
  },
};

/** A company, a person and a Hindu undivided family. All are invented. */
export const PANS = ['ZZZCZ9001Z', 'ZZZPZ9002Z', 'ZZZHZ9003Z'];
const DAYS = ['2031-01-10', '2031-03-31', '2031-03-31', '2031-04-01'];

export function inventInvoice(books, random, id) {
  const value = random.pick([
    30_000_00,
    25_000_00,
    random.integer(1_00, 900_00),
    random.integer(1_000_00, 45_000_00),
    random.integer(1_000_00, 70_000_00),
  ]);
  const [dealer, day] = [random.pick(Object.keys(books.pans)), random.pick(DAYS)];
  return { kind: 'invoice', id, dealer, day, value, gross: value };
}

const inventRules = (random) => ({
  rate: random.pick([2, 1.25, 10]),
  individualRate: random.pick([1, 0.75]),
  noPanRate: random.pick([20, 5]),
  singleOver: random.pick([30_000_00, 30_000_00, 50_000_00]),
  yearOver: random.pick([100_000_00, 100_000_00, 55_000_00]),
});

const inventCertificate = (random, number) => {
  const [from, to] = [random.pick(DAYS), random.pick(DAYS)].sort();
  return { number, rate: random.pick([0, 0.35]), limit: random.integer(1, 90) * 1_000_00, from, to };
};

/** Gives a random next step that these books allow. Most are invoices. */
export function inventStep(books, random, id) {
  const invoice = inventInvoice(books, random, id);
  const { dealer } = invoice;
  const standing = Object.keys(books.invoices)
    .filter((each) => !books.invoices[each].isImported)
    .sort();
  const kind = random.pick(['void', 'void', 'rules', 'certificates', 'pan', 'import', ...Array(7)]);
  if (kind === 'rules' || (!books.rules && random.next() < 0.4))
    return { kind: 'rules', rules: inventRules(random) };
  if (kind === 'void' && standing.length > 0) return { kind, id: random.pick(standing) };
  if (kind === 'pan') return { kind, dealer, pan: random.pick([null, PANS[0], ...PANS]) };
  if (kind === 'certificates' && books.pans[dealer]) {
    const numbers = random.pick([[], ['C1'], ['C1'], ['C1', 'C2']]);
    return { kind, dealer, certificates: numbers.map((number) => inventCertificate(random, number)) };
  }
  return kind === 'import' ? { ...invoice, kind } : invoice;
}
