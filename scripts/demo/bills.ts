import { Readable } from 'node:stream';
import type { LineInput } from '../../src/domain/forms/form.ts';
import type { Paise } from '../../src/domain/money.ts';
import type { Workflow } from '../../src/domain/workflows/workflow.ts';
import { today, type Call } from '../../src/services/context.ts';
import { attachFile, stageFile } from '../../src/services/requests/attachments.ts';
import { drawBill } from '../samples/bills.ts';
import { inventedGstin } from '../samples/people.ts';

const SHOPS = ['Lotus Tent Services', 'Annapurna Caterers', 'Rainbow Printers'];

/** Attaches an invented bill to each line. `shortByPaise` makes the first bill show less than its line asks for. */
export async function withBills(
  dealer: Call,
  { requestId, requestNumber }: Workflow,
  lines: LineInput[],
  shortByPaise: Paise,
): Promise<LineInput[]> {
  const billed: LineInput[] = [];
  const date = today(dealer);
  for (const [position, line] of lines.entries()) {
    const billNumber = `${requestNumber.slice(-4)}/${position + 1}`;
    const bill = await drawBill({
      shop: SHOPS[position] ?? '',
      gstin: inventedGstin('KA', 7_000 + position),
      number: billNumber,
      date: date.split('-').reverse().join('/'),
      items: [[line.description, line.amount - (position === 0 ? shortByPaise : 0)]],
      gstPercent: 18,
    });
    const file = await stageFile(dealer, `${line.category ?? 'Bill'}.pdf`, Readable.from([bill]));
    const { attachmentId } = await attachFile(dealer, { requestId }, { ...file, staffOnly: false });
    billed.push({ ...line, date, billNumber, attachmentIds: [attachmentId] });
  }
  return billed;
}
