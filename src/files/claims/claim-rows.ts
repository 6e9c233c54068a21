import { DateTime } from 'luxon';
import type { ImportedClaim, ImportedLine } from '../../domain/claims/imported-claim.ts';
import { LIMITS } from '../../domain/limits.ts';
import { sum } from '../../domain/money.ts';
import type { RowProblem } from '../../domain/people/roster.ts';
import type { Warnings } from '../tables/warnings.ts';
import type { ClaimFields, LineFields } from './claim-columns.ts';
import type { ClaimEntry } from './claim-entries.ts';

/** The values collected from all rows of one claim. `row` is the number of the first of those rows. */
export interface ClaimRows {
  row: number;
  fields: Partial<ClaimFields>;
  lines: (LineFields & { row: number })[];
  problems: RowProblem[];
}

const REQUIRED = [
  'requestNumber',
  'createdAt',
  'dealerCode',
  'initiatorEmail',
  'activityType',
  'status',
] as const;

function formsOf(
  { lines }: ClaimRows,
  title: string,
  warnings: Warnings,
): Pick<ImportedClaim, 'proposal' | 'completion' | 'approvedBudget'> {
  const named = lines.map((line) => ({ ...line, description: line.description ?? line.category ?? title }));
  for (const { row, proposedAmount, actualAmount } of lines)
    if (proposedAmount === undefined && actualAmount === undefined)
      warnings.add('This has no amount, so it is no line of its claim.', row);
  // Sheets often hold zeros where nothing has been reported yet, so a claim with only zeros has no expenses.
  const spent = named.some(({ actualAmount }) => actualAmount)
    ? named.filter(({ actualAmount }) => actualAmount !== undefined)
    : [];
  const expenses = spent.map(({ row, description, category, billNumber, actualAmount = 0 }): ImportedLine => {
    if (category === undefined) warnings.add('An expense without a category was put under "Other".', row);
    return { description, category: category ?? 'Other', billNumber, amount: actualAmount };
  });
  const proposed = named.filter(
    ({ proposedAmount, approvedAmount }) => proposedAmount !== undefined || approvedAmount !== undefined,
  );
  const costBreakup = proposed.map(
    ({ description, category, proposedAmount, approvedAmount }): ImportedLine => ({
      description,
      category,
      approvedAmount,
      amount: proposedAmount ?? approvedAmount ?? 0,
    }),
  );
  if (costBreakup.length === 0 && expenses.length > 0) {
    warnings.add('This claim has no proposed amount, so what it spent counts as proposed.', lines[0]?.row);
    costBreakup.push(
      ...expenses.map(({ description, category, amount }) => ({ description, category, amount })),
    );
  }
  const [first, ...others] = costBreakup;
  // Some sheets give the whole claim's approved amount once, on its first row. That is assumed if no other row has
  // an approved amount, and the figure is more than the first row proposes.
  const isForWholeClaim =
    others.length > 0 &&
    others.every((line) => line.approvedAmount === undefined) &&
    (first?.approvedAmount ?? 0) > (first?.amount ?? 0);
  const withApproval = costBreakup.filter(({ approvedAmount }) => approvedAmount !== undefined).length;
  if (isForWholeClaim)
    warnings.add('The approved amount on the first row was taken for the whole claim.', lines[0]?.row);
  else if (withApproval > 0 && withApproval < costBreakup.length)
    warnings.add(
      'Some lines of this claim have no approved amount, so they count as approved in full.',
      lines[0]?.row,
    );
  const approvedBudget = isForWholeClaim
    ? first?.approvedAmount
    : sum(costBreakup.map(({ amount, approvedAmount = amount }) => approvedAmount));
  return {
    proposal: {
      costBreakup: isForWholeClaim ? costBreakup.map(({ approvedAmount, ...line }) => line) : costBreakup,
    },
    completion: expenses.length > 0 ? { expenses } : null,
    approvedBudget: costBreakup.some(({ approvedAmount }) => approvedAmount !== undefined)
      ? approvedBudget
      : null,
  };
}

/** A claim that is said to be both paid and unpaid could be paid twice, or never. */
function contradictionIn({ status, settled, paymentReference }: Partial<ClaimFields>): string | null {
  const isOwed = status === 'UNPAID' || (status === 'APPROVED' && settled === 'no');
  if (isOwed && paymentReference)
    return 'says that the claim is unpaid, but the row has the reference of a payment';
  if (settled === 'no' && status === 'PAID') return 'says no, but the status says that the claim is paid';
  if (settled !== 'yes' || status === undefined || status === 'PAID' || status === 'APPROVED') return null;
  return `says yes, but the status says that the claim is ${status === 'PENDING' ? 'in progress' : status.toLowerCase()}`;
}

export function claimOfRows(rows: ClaimRows, zone: string, warnings: Warnings): ClaimEntry {
  const { row, fields, lines } = rows;
  const lacking = REQUIRED.filter(
    (field) => fields[field] === undefined && !rows.problems.some(({ column }) => column === field),
  );
  const problems = [...rows.problems, ...lacking.map((column) => ({ row, column, message: 'is empty' }))];
  const contradiction = contradictionIn(fields);
  if (contradiction !== null) problems.push({ row, column: 'settled', message: contradiction });
  const { createdAt, closedAt, status, settled, title, paymentReference, ...given } = fields as ClaimFields;
  const entry = { row, bytes: 500 + 200 * lines.length };
  if (problems.length > 0) return { ...entry, problems };

  const instantOf = (date: string): Date => DateTime.fromISO(date, { zone }).toJSDate();
  const forms = formsOf(rows, title ?? given.activityType, warnings);
  const isApproved = status === 'APPROVED' || status === 'PAID' || status === 'UNPAID';
  if (status === 'APPROVED' && settled === undefined)
    warnings.add('An approved claim counts as paid, unless a column "settled" says no.', row);
  if (isApproved && !forms.completion)
    warnings.add('This claim is approved without an actual amount, so it has nothing to pay.', row);
  if (
    isApproved &&
    sum(forms.completion?.expenses.map(({ amount }) => amount) ?? []) > (forms.approvedBudget ?? Infinity)
  )
    warnings.add(
      'This claim spent more than was approved. It is payable at its actual amount, not at its approved one.',
      row,
    );
  if (status === 'PENDING' && forms.approvedBudget === 0)
    warnings.add(
      forms.completion
        ? 'This claim has 0 approved, so all that it spent is an overrun for its department lead.'
        : 'This claim has 0 approved, so its proposal waits for review.',
      row,
    );
  if (status === 'PENDING' && forms.completion && forms.approvedBudget === null)
    warnings.add(
      'This claim has expenses but no approved amount, so its proposal counts as approved in full. Write 0 if it is not.',
      row,
    );
  // A date without a time is read as midnight, which would close a claim before it was opened on that same day.
  const closing = closedAt === createdAt.slice(0, 10) ? createdAt : closedAt;
  const claim: ImportedClaim = {
    ...given,
    ...forms,
    title: title ?? given.activityType.slice(0, LIMITS.titleLength),
    status: isApproved ? 'APPROVED' : status,
    settled: settled === undefined ? isApproved && status !== 'UNPAID' : settled === 'yes',
    createdAt: instantOf(createdAt),
    closedAt: closing === undefined ? null : instantOf(closing),
  };
  return { ...entry, claim };
}
