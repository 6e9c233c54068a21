import { DateTime } from 'luxon';
import type { Signatory, Summary } from '../../domain/summaries/summary.ts';
import { inWords } from '../../domain/text.ts';
import { amountRow, finishPdf, heading, keepTogether, MUTED, newPdf, write, type Pdf } from './layout.ts';

function signatory(
  pdf: Pdf,
  role: string,
  person: Signatory & { actedBy?: string | null },
  when: (at: Date) => string,
): void {
  const { name, designation, status, timestamp, remarks, actedBy } = person;
  keepTogether(pdf, 60);
  write(pdf, role, { size: 8.5, color: MUTED, gapAfter: 0 });
  write(pdf, designation ? `${name}, ${designation}` : name, { bold: true, gapAfter: 0 });
  write(
    pdf,
    `${inWords(status)}${actedBy ? ` by ${actedBy}` : ''}${timestamp ? ` on ${when(timestamp)}` : ''}`,
    { gapAfter: 0 },
  );
  if (remarks) write(pdf, `“${remarks}”`, { color: MUTED, gapAfter: 0 });
  pdf.y += 9;
}

export function summaryPdf(summary: Summary, zone: string): Promise<Buffer> {
  const { requestNumber, title, description, claim, amounts, reason, closingRemarks, createdAt, updatedAt } =
    summary;
  const when = (at: Date): string =>
    DateTime.fromJSDate(at, { zone }).toFormat('d LLL yyyy, HH:mm', { locale: 'en-US' });
  const pdf = newPdf(`Summary of ${requestNumber}`);

  write(pdf, `Summary of ${requestNumber} · ${inWords(summary.status)}`, { color: MUTED });
  write(pdf, title, { size: 18, bold: true, gapAfter: 6 });
  if (description) write(pdf, description);
  if (reason) {
    heading(pdf, `Why it was ${summary.status.toLowerCase()}`);
    write(pdf, reason);
  }
  if (claim) {
    heading(pdf, `Claim of ${claim.dealerName}`);
    amountRow(pdf, 'Proposed', claim.proposedBudget);
    amountRow(pdf, 'Approved', claim.approvedBudget);
    amountRow(pdf, 'Utilized', claim.utilizedBudget);
  }
  if (amounts) {
    heading(pdf, 'Amounts');
    const rows = {
      Proposed: amounts.proposedPaise,
      Approved: amounts.approvedPaise,
      Spent: amounts.spentPaise,
    };
    for (const [label, paise] of Object.entries(rows)) if (paise !== null) amountRow(pdf, label, paise);
  }
  heading(pdf, 'People and decisions');
  signatory(pdf, 'Initiator', summary.initiator, when);
  for (const approver of summary.approvers)
    signatory(pdf, `Level ${approver.levelNumber} · ${approver.levelName}`, approver, when);
  if (closingRemarks) {
    heading(pdf, 'Closing remarks');
    write(pdf, closingRemarks);
    if (summary.isAiGenerated) write(pdf, 'Written by a language model.', { size: 8.5, color: MUTED });
  }
  if (summary.edition > 1)
    write(pdf, `The closing remarks were corrected on ${when(updatedAt)}.`, { size: 8.5, color: MUTED });
  return finishPdf(pdf, `${requestNumber} · Summarised on ${when(createdAt)} · Times in ${zone}`);
}
