import { Readable } from 'node:stream';
import type { Day } from '../../domain/calendar/days.ts';
import { sum } from '../../domain/money.ts';
import type { BankAccount } from '../../domain/payments/payee.ts';
import type { Payment } from '../../domain/payments/payment.ts';
import { bankIdOf } from '../../domain/payments/results.ts';
import type { Run } from '../../domain/payments/run.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { inPieces } from '../../platform/pieces.ts';
import { money } from '../output/cells.ts';
import { csvOf } from '../output/write-table.ts';
import { decimalOf, XML_DECLARATION, xmlOf } from '../output/xml.ts';

/** ISO 20022 allows 140 characters for a name or a note. */
const shortText = (text: string): string => Array.from(normalizeSpaces(text)).slice(0, 140).join('');

const narrationOf = ({ paymentNumber, invoices }: Payment): string =>
  shortText(`${paymentNumber} ${invoices.map(({ invoiceNumber }) => invoiceNumber).join(' ')}`);

export const bankCsv = (payments: Payment[], date: Day): Readable =>
  csvOf<Payment>({
    columns: {
      paymentId: ({ paymentId }) => paymentId,
      paymentNumber: ({ paymentNumber }) => paymentNumber,
      date: () => date,
      dealerCode: ({ dealer }) => dealer.code,
      accountName: ({ account }) => account?.accountName,
      accountNumber: ({ account }) => account?.accountNumber,
      ifsc: ({ account }) => account?.ifsc,
      amount: ({ netPaise }) => money(netPaise),
      narration: narrationOf,
    },
    pages: [payments],
  });

const partyOf = ({ accountName }: BankAccount): object => ({ Nm: shortText(accountName) });
const accountOf = ({ accountNumber }: BankAccount): object => ({ Id: { Othr: { Id: accountNumber } } });
const bankOf = ({ ifsc }: BankAccount): object => ({
  FinInstnId: { ClrSysMmbId: { ClrSysId: { Cd: 'INFSC' }, MmbId: ifsc } },
});

function transferOf(payment: Payment): object {
  const { paymentId, paymentNumber, netPaise, account } = payment;
  if (!account) throw new Error(`Payment ${paymentNumber} has no account`);
  return {
    PmtId: { InstrId: paymentNumber, EndToEndId: bankIdOf(paymentId) },
    Amt: { InstdAmt: { '@Ccy': 'INR', '#': decimalOf(netPaise) } },
    CdtrAgt: bankOf(account),
    Cdtr: partyOf(account),
    CdtrAcct: accountOf(account),
    RmtInf: { Ustrd: narrationOf(payment) },
  };
}

/**
 * Writes the ISO 20022 payment order pain.001.001.03. Its message id is always the run's id, so that a bank can
 * recognise and refuse a file that is sent twice.
 */
export function pain001(run: Run, payments: Payment[], company: BankAccount, date: Day): Readable {
  const totals = {
    NbOfTxs: payments.length,
    CtrlSum: decimalOf(sum(payments.map(({ netPaise }) => netPaise))),
  };
  const CreDtTm = (run.approved ?? run.made).at.toISOString().replace(/\.\d+/, '');
  async function* parts(): AsyncGenerator<string> {
    yield `${XML_DECLARATION}<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.03">\n<CstmrCdtTrfInitn>\n`;
    yield xmlOf({ GrpHdr: { MsgId: bankIdOf(run.runId), CreDtTm, ...totals, InitgPty: partyOf(company) } });
    yield '<PmtInf>\n';
    yield xmlOf({
      PmtInfId: run.runNumber,
      PmtMtd: 'TRF',
      ...totals,
      ReqdExctnDt: date,
      Dbtr: partyOf(company),
      DbtrAcct: accountOf(company),
      DbtrAgt: bankOf(company),
    });
    for await (const some of inPieces([payments]))
      yield some.map((payment) => xmlOf({ CdtTrfTxInf: transferOf(payment) })).join('');
    yield '</PmtInf>\n</CstmrCdtTrfInitn>\n</Document>\n';
  }
  return Readable.from(parts(), { objectMode: false });
}
