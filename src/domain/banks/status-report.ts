// An ISO 20022 status report, pain.002, answers a pain.001 file. It can give a status to the whole file, to a batch, and
// to single payments.
import { latestResultOf, type Payment } from '../payments/payment.ts';
import { bankIdOf, type ResultRow } from '../payments/results.ts';
import type { Run } from '../payments/run.ts';
import { invalid, refuse } from '../refusal.ts';
import { MODES, type Mode } from './layout.ts';
import { modeOf } from './rows.ts';

export interface Verdict {
  code?: string;
  reasonCodes: string[];
  notes: string[];
}

export type ReportedTransfer = Verdict &
  Partial<Pick<ResultRow, 'paymentId' | 'reference' | 'date' | 'amount'>>;

export interface ReportedBatch extends Verdict {
  batchId?: string;
  transfers: ReportedTransfer[];
}

export interface StatusReport extends Verdict {
  messageId?: string;
  batches: ReportedBatch[];
}

/** A file of one mode has an id of its own, because a bank takes each id once. */
export const messageIdOf = ({ runId }: Run, mode?: Mode): string =>
  bankIdOf(runId) + (mode ? `-${mode.charAt(0).toUpperCase()}` : '');

export const batchIdOf = ({ runNumber }: Run, mode?: Mode): string =>
  runNumber + (mode ? `-${mode.toUpperCase()}` : '');

/** A payment that is accepted has only passed the bank's checks. PART leaves the answer to each payment. */
const STATUSES: Record<ResultRow['status'], string[]> = {
  PAID: ['ACSC', 'ACCC'],
  FAILED: ['RJCT', 'CANC'],
  PENDING: ['RCVD', 'ACTC', 'ACCP', 'ACSP', 'ACWC', 'ACFC', 'ACWP', 'PATC', 'PDNG', 'PART'],
};

const REASONS: Partial<Record<string, string>> = {
  AC01: 'Wrong account number',
  AC03: 'Wrong account number',
  AC04: 'Account closed',
  AC06: 'Account blocked',
  AG01: 'Not allowed on this account',
  AM04: 'Insufficient funds',
  BE01: 'The name does not match the account',
  FF01: 'Wrong file format',
  RC01: 'Wrong bank identifier',
};

const isDuplicate = ({ reasonCodes }: Verdict): boolean =>
  reasonCodes.some((code) => /^(DUPL|AM05|DU0\d)$/.test(code));

function reasonOf({ reasonCodes, notes }: Verdict): string | undefined {
  const words = notes.length > 0 ? notes : reasonCodes.flatMap((code) => REASONS[code] ?? []);
  const codes = reasonCodes.join(', ');
  return (
    (words.length > 0 && codes ? `${words.join(' ')} (${codes})` : words.join(' ') || codes) || undefined
  );
}

function statusOf({ code }: Verdict): ResultRow['status'] | undefined {
  if (code === undefined) return undefined;
  return (
    (['PAID', 'FAILED', 'PENDING'] as const).find((status) => STATUSES[status].includes(code)) ??
    refuse(invalid('file', `has the status "${code.slice(0, 20)}", which is not known`))
  );
}

/** `verdicts` run from the narrowest to the widest. The narrowest counts, but a rejection covers all that is inside it. */
function outcomeOf(verdicts: Verdict[], path: string): Pick<ResultRow, 'status' | 'failureReason'> {
  const statuses = verdicts.flatMap((verdict) => statusOf(verdict) ?? []);
  if (!statuses.includes('FAILED')) return { status: statuses[0] ?? 'PENDING' };
  if (statuses[0] === 'PAID')
    refuse(invalid('file', `says that ${path} is paid, and also that it is rejected`));
  // The bank may well pay the first copy. If the payment were failed, its claims would be paid again.
  if (verdicts.some(isDuplicate))
    refuse(
      invalid(
        'file',
        `rejects ${path} as a duplicate, so the bank may have paid an earlier copy. Load the report on that copy, or ask the bank and record the result by hand`,
      ),
    );
  return { status: 'FAILED', failureReason: verdicts.map(reasonOf).find(Boolean) };
}

/**
 * Gives a result for each payment that the report lists. A status of a whole file or batch holds for its other payments
 * too, except those that have a result already, because a later file leaves them out.
 */
export function resultsIn(
  report: StatusReport,
  run: Run,
  payments: Payment[],
  bankCode: string | null,
): ResultRow[] {
  const partNamed = (
    id: string | undefined,
    idOf: typeof batchIdOf,
  ): ((payment: Payment) => boolean) | null => {
    const isNamed = (mode?: Mode): boolean => idOf(run, mode).toLowerCase() === id?.toLowerCase();
    if (isNamed()) return () => true;
    return MODES.some(isNamed) ? (payment) => isNamed(modeOf(payment, { bankCode })) : null;
  };
  const isInFile =
    partNamed(report.messageId, messageIdOf) ??
    refuse(
      invalid(
        'file',
        `answers the message "${report.messageId?.slice(0, 40) ?? ''}", which is not a bank file of ${run.runNumber}`,
      ),
    );
  const listed = report.batches
    .flatMap((batch) => batch.transfers.map((transfer) => ({ batch, transfer })))
    .map(({ batch, transfer }, position): ResultRow => {
      const path = `transaction ${position + 1}`;
      const {
        paymentId = refuse(invalid('file', `names no payment in ${path}`)),
        reference,
        date,
        amount,
      } = transfer;
      return { path, paymentId, reference, date, amount, ...outcomeOf([transfer, batch, report], path) };
    });
  const batches = report.batches.map((batch) => {
    const holds = partNamed(batch.batchId, batchIdOf);
    if (!holds && batch.transfers.length === 0)
      refuse(
        invalid(
          'file',
          `answers the batch "${batch.batchId?.slice(0, 40) ?? ''}", which is not one of ${run.runNumber}`,
        ),
      );
    return { batch, holds };
  });
  const names = new Set(listed.map(({ paymentId }) => bankIdOf(paymentId).toLowerCase()));
  const isListed = ({ paymentId, paymentNumber }: Payment): boolean =>
    [paymentId, paymentNumber].some((name) => names.has(bankIdOf(name).toLowerCase()));
  const others = payments
    .filter(
      (payment) => latestResultOf(payment).status === 'PENDING' && isInFile(payment) && !isListed(payment),
    )
    .map((payment): ResultRow => {
      const own = batches.filter(({ holds }) => holds?.(payment)).map(({ batch }) => batch);
      const path = `the file (${payment.paymentNumber})`;
      const outcome = outcomeOf([...own, report], path);
      // A report that lists payments may be about those alone, so it makes no other one paid.
      const isWhole = own[0] ? own[0].transfers.length === 0 : listed.length === 0;
      const status = outcome.status === 'PAID' && !isWhole ? 'PENDING' : outcome.status;
      // Nobody can tell whether the file that is answered held this payment, so it needs a result of its own.
      if (payment.wasHeld) return { path, paymentId: payment.paymentId, status: 'PENDING', wasHeld: true };
      return { path, paymentId: payment.paymentId, ...outcome, status };
    });
  return [...listed, ...others];
}
