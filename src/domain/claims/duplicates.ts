import type { Actor } from '../access/actor.ts';
import { dayOf, financialYearOf } from '../calendar/days.ts';
import { countedPaise, foldBillNumber, type Forms, type Line } from '../forms/form.ts';
import { groupBy, unique } from '../lists.ts';
import type { ClaimRequest } from '../requests/request.ts';
import { foldCase } from '../text.ts';
import { flagAboutOthers, newFlag, type Flag, type OtherClaim } from './flag.ts';

type Bill = Partial<Pick<Line, 'billNumber' | 'date'>>;

interface Expenses {
  createdAt: Date;
  submittedAt: Date;
}

/** Another live claim that has one of this claim's fingerprints. */
export interface DuplicateCandidate extends OtherClaim, Expenses {
  fileHashes: string[];
  expenses: Bill[];
}

export interface DuplicateContext {
  reader: Actor;
  candidates: DuplicateCandidate[];
  /** The claim's dealer, and the other outlets with its GSTIN. */
  businessIds: string[];
  zone: string;
  yearStartMonth: number;
}

const billKey = ({ billNumber }: Bill): string | null => (billNumber ? foldBillNumber(billNumber) : null);

/** Gives a fingerprint for each file, and for each bill number under each of these dealers. */
export function fingerprintsOf(dealerIds: string[], forms: Forms, fileHashes: string[]): string[] {
  const bills = forms.COMPLETION?.lines.flatMap((line) => billKey(line) ?? []) ?? [];
  return unique([
    ...fileHashes.map((sha256) => `file:${sha256}`),
    ...dealerIds.flatMap((dealerId) => bills.map((bill) => `bill:${dealerId}:${bill}`)),
  ]);
}

/** Gives the first and last financial year that a bill can be from. Without a date, that is any year of its claim. */
function yearsOf(
  { date }: Bill,
  { createdAt, submittedAt }: Expenses,
  { zone, yearStartMonth }: DuplicateContext,
): [string, string] {
  const yearAt = (instant: Date): string => financialYearOf(date ?? dayOf(instant, zone), yearStartMonth);
  return [yearAt(createdAt), yearAt(submittedAt)];
}

const overlap = ([first, last]: [string, string], [otherFirst, otherLast]: [string, string]): boolean =>
  first <= otherLast && otherFirst <= last;

/** One bill may be split over several lines. It is claimed twice only if the amount is the same too. */
function repeats(line: Line, earlier: Line): boolean {
  if (line.amountPaise !== earlier.amountPaise) return false;
  if (line.billNumber !== null && earlier.billNumber !== null) return billKey(line) === billKey(earlier);
  return (
    line.attachmentSha256 !== null &&
    line.attachmentSha256 === earlier.attachmentSha256 &&
    foldCase(line.description) === foldCase(earlier.description)
  );
}

export function duplicateFlags(
  { workflow, forms, fileHashes }: ClaimRequest,
  context: DuplicateContext,
): Flag[] {
  const { reader, businessIds, candidates } = context;
  const sharedWith = (others: DuplicateCandidate[], flag: Flag): Flag[] =>
    flagAboutOthers(reader, others, flag);
  const lines = forms.COMPLETION?.lines ?? [];
  const own = {
    createdAt: workflow.createdAt,
    submittedAt: forms.COMPLETION?.submittedAt ?? workflow.createdAt,
  };

  const files = fileHashes.flatMap((sha256) => {
    const line = lines.find(
      ({ attachmentSha256, moreFiles }) =>
        attachmentSha256 === sha256 || moreFiles?.some((file) => file.sha256 === sha256),
    );
    const which = line ? `The receipt for "${line.description}"` : 'An attached file';
    return sharedWith(
      candidates.filter((candidate) => candidate.fileHashes.includes(sha256)),
      newFlag('DUPLICATE_FILE', `${which} is also on another live claim.`, line),
    );
  });

  const billsElsewhere = groupBy(
    candidates
      .filter(({ dealerId }) => businessIds.includes(dealerId))
      .flatMap((candidate) => candidate.expenses.filter(billKey).map((bill) => ({ candidate, bill }))),
    ({ bill }) => billKey(bill),
  );
  const bills = lines.flatMap((line) => {
    const years = yearsOf(line, own, context);
    const sameYear = (billsElsewhere.get(billKey(line)) ?? []).filter(({ candidate, bill }) =>
      overlap(years, yearsOf(bill, candidate, context)),
    );
    return sharedWith(
      unique(sameYear.map(({ candidate }) => candidate)),
      newFlag(
        'DUPLICATE_BILL',
        `Bill ${line.billNumber ?? ''} is also on another live claim of this dealer.`,
        line,
      ),
    );
  });

  const counted = lines.filter((line) => countedPaise(line) > 0);
  const repeated = counted.filter((line, position) =>
    counted
      .slice(0, position)
      .some(
        (earlier) =>
          repeats(line, earlier) && overlap(yearsOf(line, own, context), yearsOf(earlier, own, context)),
      ),
  );
  return [
    ...files,
    ...bills,
    ...repeated.map((line) =>
      newFlag(
        'DUPLICATE_BILL',
        `"${line.description}" repeats the bill and amount of an earlier line.`,
        line,
      ),
    ),
  ];
}
