// Headers are compared by their words, whatever their letter case, separators and spelling.
import { isMeasureWord } from './units.ts';

/** The other spellings of a word. */
const SPELLINGS = Object.entries({
  email: 'mail emailid mailid emailaddress',
  phone: 'mobile mob telephone tel cell ph',
  dealer: 'dealers dealership distributor agency outlet partner showroom firm party',
  number: 'no num nos nr',
  amount: 'amt amnt amounts',
  value: 'val',
  department: 'dept',
  manager: 'managers mgr supervisor',
  account: 'ac acct acc',
  date: 'dt',
  reference: 'ref',
  transaction: 'txn trn tran trans',
  payment: 'pymt pmt remittance',
  description: 'desc',
  employee: 'emp staff',
  gstin: 'uin',
  code: 'cd',
  excl: 'excluding exclusive excluded ex before without',
  incl: 'including inclusive included inc with',
  tax: 'taxes',
}).flatMap(([word, others]) => others.split(' ').map((other) => [other, word] as const));

const USUAL_WORDS = new Map<string, string>(SPELLINGS);
const FILLERS = ['of', 'the', 'in', 's'];

/** Gives the words that say what a column holds. Those that name its unit or currency are left out. */
export const wordsOf = (text: string): string[] =>
  text
    .normalize('NFKC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/\be[ _-]mail|\ba\/c\b|#/g, (found) => ({ '#': ' number', 'a/c': 'account' })[found] ?? 'email')
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter((word) => word !== '' && !FILLERS.includes(word) && !isMeasureWord(word))
    .map((word) => USUAL_WORDS.get(word) ?? word);

export const lettersOf = (text: string): string =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/%/g, 'percent')
    .replace(/[^\p{L}\p{M}\p{N}]/gu, '');

/** Makes a test for a header that has any of these words. */
export function saysAnyOf(words: string): (header: string) => boolean {
  const wanted = words.split(/\s+/);
  return (header) => wordsOf(header).some((word) => wanted.includes(word));
}

export const saysBeforeTax = saysAnyOf('taxable assessable basic base excl');

const FIELDS_IN_WORDS: Partial<Record<string, string>> = {
  requestNumber: 'claim number',
  createdAt: 'opening date',
  closedAt: 'closing date',
  paymentId: 'payment number',
  displayName: 'name',
};

/** Names a field for someone who knows only their own file, as in "dealer code" for `dealerCode`. */
export const fieldInWords = (field: string): string =>
  FIELDS_IN_WORDS[field] ??
  field
    .replace(/[A-Z]/g, ' $&')
    .toLowerCase()
    .replace(/^(gstin|ifsc|pan|[ics]gst)$/, (initials) => initials.toUpperCase());

export const quoted = (texts: string[]): string =>
  texts
    .slice(0, 30)
    .map((text) => `"${text.slice(0, 60)}"`)
    .join(', ');
