import type { Forms, Line } from '../forms/form.ts';
import { formatPaise } from '../money.ts';
import { hasRole, isDealer, type Actor } from '../people/user.ts';
import { foldCase, unique } from '../text.ts';
import type { Claim } from './claim.ts';

export interface Flag {
  type: 'DUPLICATE_FILE' | 'DUPLICATE_BILL' | 'OVER_BUDGET';
  message: string;
  itemId: string | null;
  /** These are the other claims, as far as the reader may open them. */
  requestNumbers: string[];
}

/** Another live claim that has one of this claim's fingerprints. */
export interface DuplicateCandidate {
  requestNumber: string;
  dealerId: string;
  viewerIds: string[];
  fingerprints: string[];
}

const fileFingerprint = (sha256: string): string => `file:${sha256}`;

// A bill number is compared within one dealer only, and "B-207" is the same bill as "b 207".
const billFingerprint = ({ dealer }: Claim, { billNumber }: Line): string | null =>
  billNumber === null ? null : `bill:${dealer.userId}:${foldCase(billNumber).replace(/[\s-]/g, '')}`;

/**
 * Gives a fingerprint for each file that is attached to the claim, and for each bill number on its expenses.
 */
export function fingerprintsOf(claim: Claim, forms: Forms, fileHashes: string[]): string[] {
  const bills = forms.COMPLETION?.lines.map((line) => billFingerprint(claim, line)) ?? [];
  return unique([...fileHashes.map(fileFingerprint), ...bills.filter((fingerprint) => fingerprint !== null)]);
}

export function flagsOf(
  claim: Claim,
  forms: Forms,
  fileHashes: string[],
  candidates: DuplicateCandidate[],
  reader: Actor,
): Flag[] {
  const known = candidates.filter(({ dealerId }) => !isDealer(reader) || dealerId === reader.userId);
  const flag = (
    type: Flag['type'],
    fingerprint: string | null,
    line: Line | undefined,
    message: string,
  ): Flag[] => {
    const others = known.filter(
      ({ fingerprints }) => fingerprint !== null && fingerprints.includes(fingerprint),
    );
    const visible = others.filter(
      ({ viewerIds }) => hasRole(reader, 'MANAGEMENT') || viewerIds.includes(reader.userId),
    );
    return others.length === 0
      ? []
      : [
          {
            type,
            message,
            itemId: line?.lineId ?? null,
            requestNumbers: visible.map(({ requestNumber }) => requestNumber),
          },
        ];
  };

  const expenses = forms.COMPLETION?.lines ?? [];
  const files = fileHashes.flatMap((sha256) => {
    const line = expenses.find(({ attachmentSha256 }) => attachmentSha256 === sha256);
    const which = line ? `The receipt for "${line.description}"` : 'An attached file';
    return flag('DUPLICATE_FILE', fileFingerprint(sha256), line, `${which} is also on another live claim.`);
  });
  const bills = expenses.flatMap((line) =>
    flag(
      'DUPLICATE_BILL',
      billFingerprint(claim, line),
      line,
      `Bill ${line.billNumber ?? ''} is also on another live claim of this dealer.`,
    ),
  );
  const { variance } = claim.budgetTracking;
  const overrun: Flag = {
    type: 'OVER_BUDGET',
    message: `Expenses exceed the approved budget by ${formatPaise(-variance)}.`,
    itemId: null,
    requestNumbers: [],
  };
  return [...files, ...bills, ...(variance < 0 ? [overrun] : [])];
}
