import type {
  ReportedBatch,
  ReportedTransfer,
  StatusReport,
  Verdict,
} from '../../domain/banks/status-report.ts';
import { dayOf, isDay } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { toPaise } from '../../domain/money.ts';
import { messageOf } from '../../domain/refusal.ts';
import { isStorable, normalizeSpaces } from '../../domain/text.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { readText } from '../input/read-lines.ts';
import type { Source } from '../input/source.ts';
import { xmlReader } from '../input/xml.ts';

export const isIso20022 = (start: string): boolean =>
  /^\s*</.test(start) && /iso:20022|CstmrPmtStsRpt/.test(start);

const newVerdict = (): Verdict => ({ reasonCodes: [], notes: [] });

function readVerdict(verdict: Verdict, path: string, text: string): void {
  if (/^(GrpSts|PmtInfSts|TxSts)$/.test(path)) verdict.code = text.toUpperCase();
  if (/^StsRsnInf\/Rsn\/(Cd|Prtry)$/.test(path)) verdict.reasonCodes.push(text);
  if (path === 'StsRsnInf/AddtlInf') verdict.notes.push(text);
}

/** Banks differ in where they put the UTR. The clearing system's reference is likelier to be it than the bank's own. */
function readTransfer(transfer: ReportedTransfer, path: string, text: string, zone: string): void {
  readVerdict(transfer, path, text);
  if (path === 'OrgnlInstrId') transfer.paymentId ??= text;
  if (path === 'OrgnlEndToEndId' && text !== 'NOTPROVIDED') transfer.paymentId = text;
  if (path === 'ClrSysRef' || (path === 'AcctSvcrRef' && transfer.reference === undefined)) {
    if (text.length > LIMITS.codeLength) throw new Error(`its ${path} is too long`);
    transfer.reference = text;
  }
  if (path === 'AccptncDtTm') {
    // A time in UTC can lie on the day before the company's.
    transfer.date = /T.*(Z|[+-]\d\d:\d\d)$/.test(text) ? dayOf(new Date(text), zone) : text.slice(0, 10);
    if (!isDay(transfer.date)) throw new Error(`"${text.slice(0, 30)}" is not a date`);
  }
  if (path === 'OrgnlTxRef/Amt/InstdAmt') {
    const amount = toPaise(text.replace(/(?<=\.\d\d)0+$/, ''));
    if (amount === null) throw new Error(`"${text.slice(0, 30)}" is not an amount`);
    transfer.amount = amount;
  }
}

/** Reads any version of pain.002. The parser expands no entities and fetches nothing. */
export async function readStatusReport(source: Source, zone: string): Promise<StatusReport> {
  const report: StatusReport = { ...newVerdict(), batches: [] };
  const tags: string[] = [];
  const seen = { reports: 0, transfers: 0, isWhole: false };
  let batch: ReportedBatch = { ...newVerdict(), transfers: [] };
  let transfer: ReportedTransfer = newVerdict();
  const below = (tag: string): string | null =>
    tags.includes(tag) ? tags.slice(tags.indexOf(tag) + 1).join('/') : null;
  const read = xmlReader({
    open: (tag) => {
      if (tags.push(tag) > LIMITS.statusReportDepth) throw new Error('it is nested too deeply');
      if (tag === 'CstmrPmtStsRpt' && ++seen.reports > 1) throw new Error('it holds several reports');
      if (tag === 'OrgnlPmtInfAndSts') report.batches.push((batch = { ...newVerdict(), transfers: [] }));
      if (tag !== 'TxInfAndSts') return;
      if (!tags.includes('OrgnlPmtInfAndSts')) throw new Error('a transaction stands outside a batch');
      if (++seen.transfers > LIMITS.claimsInRun)
        throw new Error(`it has over ${LIMITS.claimsInRun} payments`);
      batch.transfers.push((transfer = newVerdict()));
    },
    close: (_tag, written) => {
      const text = normalizeSpaces(written);
      const [inTransfer, inBatch, inGroup] = ['TxInfAndSts', 'OrgnlPmtInfAndSts', 'OrgnlGrpInfAndSts'].map(
        below,
      );
      tags.pop();
      seen.isWhole = tags.length === 0;
      if (text === '') return;
      if (!isStorable(text)) throw new Error('it holds control characters');
      if (inTransfer) readTransfer(transfer, inTransfer, text, zone);
      else if (inBatch === 'OrgnlPmtInfId') batch.batchId = text;
      else if (inBatch) readVerdict(batch, inBatch, text);
      else if (inGroup === 'OrgnlMsgId') report.messageId = text;
      else if (inGroup) readVerdict(report, inGroup, text);
    },
  });
  try {
    let isFirst = true;
    for await (const piece of readText(source)) {
      if (/<!DOCTYPE/i.test(piece)) throw new Error('it has a document type declaration');
      read(isFirst ? piece.trimStart() : piece);
      isFirst = false;
    }
    if (!seen.isWhole) throw new Error('it is cut off');
    if (seen.reports === 0) throw new Error("it is another kind of message. Load the bank's answer");
  } catch (error) {
    throw new SetupError(`The file cannot be read as pain.002: ${messageOf(error).replace(/\.$/, '')}.`);
  }
  return report;
}
