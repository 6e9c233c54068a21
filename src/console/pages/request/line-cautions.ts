// What someone should know before they send a proposal or expenses. None of it stops them.
import { amountIn } from '../../amounts.ts';
import { attachmentIdOf } from '../../api/uploads.ts';
import { counted, rupees, sumOf } from '../../format.ts';
import { amountWithoutGst, isSameAmount, looseFilesOf, type Desk } from './bills.tsx';
import type { OpenRequest } from './open-request.ts';
import { readingOnScreen } from './receipt.tsx';
import type { TypedLine } from './typed-lines.ts';

function billCaution({ requestId }: OpenRequest, { description, amount, files }: TypedLine): string | false {
  const readings = files.map((id) => readingOnScreen({ requestId, attachmentId: attachmentIdOf(id) }));
  const [typed, billed] = [amountIn(amount), amountWithoutGst(readings)];
  if (typed === null || billed === null || isSameAmount(typed, billed)) return false;
  return isSameAmount(typed, sumOf(readings.map((reading) => reading?.total ?? 0)))
    ? `${description}: ${rupees(typed)} is the bill's total with GST. Without GST it is ${rupees(billed)}.`
    : `${description}: you entered ${rupees(typed)}, and its ${files.length > 1 ? 'bills show' : 'bill shows'} ${rupees(billed)} without GST.`;
}

function proposalCautions({ claim }: OpenRequest, lines: TypedLine[], total: number): (string | false)[] {
  if (!claim) return [];
  const { programme, budget } = claim;
  const share = Math.min(
    Math.round(total * (programme?.sharePercent ?? 100)) / 100,
    programme?.fixedAmount ?? programme?.cap ?? Infinity,
  );
  const unsorted = lines
    .filter(({ category }) => category.trim() === '')
    .map(({ description }) => description);
  return [
    unsorted.length > 0 &&
      `No category is given for ${unsorted.join(', ')}. You will need one when you report what you spent.`,
    budget !== null &&
      share > budget.available &&
      `The company's part of this is ${rupees(share)}, and ${budget.name} has only ${rupees(budget.available)} left. It cannot be approved in full.`,
  ];
}

export function cautionsOf(desk: Pick<Desk, 'request' | 'attachments' | 'lines'>): (string | false)[] {
  const { request, lines } = desk;
  const total = sumOf(lines.map(({ amount }) => amountIn(amount) ?? 0));
  if (request.may('submitProposal')) return proposalCautions(request, lines, total);
  const loose = looseFilesOf(desk).filter(({ mayTakeBack }) => mayTakeBack);
  const approved = request.claim?.budgetTracking.approvedBudget ?? Infinity;
  return [
    ...lines.map((line) => billCaution(request, line)),
    loose.length > 0 &&
      `${counted(loose.length, 'file')} on no line: ${loose.map(({ fileName }) => fileName).join(', ')}.`,
    total > approved &&
      `This is ${rupees(sumOf([total, -approved]))} more than was approved, so it needs a further approval.`,
  ];
}
