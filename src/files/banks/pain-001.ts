import { Readable } from 'node:stream';
import type { CompanyBank, Pain001Settings } from '../../domain/banks/company-bank.ts';
import type { Mode } from '../../domain/banks/layout.ts';
import { ASCII_RULES, bankText, payeeNameOf } from '../../domain/banks/names.ts';
import { bankCodeOf, modeOf, narrationOf } from '../../domain/banks/rows.ts';
import { batchIdOf, messageIdOf } from '../../domain/banks/status-report.ts';
import type { Day } from '../../domain/calendar/days.ts';
import { groupBy } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import type { BankAccount } from '../../domain/payments/payee.ts';
import type { Payment } from '../../domain/payments/payment.ts';
import { bankIdOf } from '../../domain/payments/results.ts';
import type { Run } from '../../domain/payments/run.ts';
import { inPieces } from '../../platform/pieces.ts';
import { decimalOf, XML_DECLARATION, xmlOf } from '../output/xml.ts';

// The schema fixes the order of elements, so the order of the keys below matters.

const accountOf = ({ accountNumber }: BankAccount): object => ({ Id: { Othr: { Id: accountNumber } } });

const memberOf = ({ ifsc }: BankAccount, { hasBareIfsc }: Pain001Settings): object => ({
  ClrSysMmbId: { ...(!hasBareIfsc && { ClrSysId: { Cd: 'INFSC' } }), MmbId: ifsc },
});

const totalsOf = (payments: Payment[]): object => ({
  NbOfTxs: payments.length,
  CtrlSum: decimalOf(sum(payments.map(({ netPaise }) => netPaise))),
});

const nameOf = ({ accountName }: BankAccount): object => {
  const Nm = bankText(accountName, ASCII_RULES);
  return Nm === '' ? {} : { Nm };
};

function transferOf(payment: Payment, settings: Pain001Settings): object {
  const { paymentId, paymentNumber, netPaise, account } = payment;
  const { chargeBearer, chargesEachPayment } = settings;
  if (!account) throw new Error(`Payment ${paymentNumber} has no account`);
  return {
    PmtId: { InstrId: paymentNumber, EndToEndId: bankIdOf(paymentId) },
    Amt: { InstdAmt: { '@Ccy': 'INR', '#': decimalOf(netPaise) } },
    ...(chargeBearer && chargesEachPayment && { ChrgBr: chargeBearer }),
    CdtrAgt: { FinInstnId: memberOf(account, settings) },
    Cdtr: { Nm: payeeNameOf(payment, ASCII_RULES) || paymentNumber },
    CdtrAcct: accountOf(account),
    RmtInf: { Ustrd: narrationOf(payment, ASCII_RULES) },
  };
}

export interface PaymentOrder {
  run: Run;
  payments: Payment[];
  company: CompanyBank;
  date: Day;
  /** Set if the file holds only the payments of this mode. */
  mode?: Mode;
}

function batchHeadOf({ run, payments, company, date, mode }: PaymentOrder): object {
  const settings = company.pain001 ?? {};
  const { bic, localInstrument, chargeBearer, chargesEachPayment } = settings;
  const serviceLevel = mode && settings[`${mode}ServiceLevel`];
  const type = {
    ...(serviceLevel && { SvcLvl: { Cd: serviceLevel } }),
    ...(localInstrument && { LclInstrm: { Prtry: localInstrument } }),
  };
  return {
    PmtInfId: batchIdOf(run, mode),
    PmtMtd: 'TRF',
    ...totalsOf(payments),
    ...(Object.keys(type).length > 0 && { PmtTpInf: type }),
    ReqdExctnDt: date,
    Dbtr: nameOf(company),
    DbtrAcct: accountOf(company),
    DbtrAgt: {
      FinInstnId: {
        ...(bic && { BIC: bic }),
        ...memberOf(company, settings),
        ...(bic && { PstlAdr: { Ctry: 'IN' } }),
      },
    },
    ...(chargeBearer && !chargesEachPayment && { ChrgBr: chargeBearer }),
  };
}

/** A batch has one service level. So there is a batch for each mode, unless the company has set no service level. */
function batchesOf(order: PaymentOrder): PaymentOrder[] {
  const { neftServiceLevel, rtgsServiceLevel, internalServiceLevel } = order.company.pain001 ?? {};
  if (!(neftServiceLevel ?? rtgsServiceLevel ?? internalServiceLevel)) return [order];
  const bankCode = bankCodeOf(order.company);
  return [...groupBy(order.payments, (payment) => modeOf(payment, { bankCode }))].map(([mode, payments]) => ({
    ...order,
    mode,
    payments,
  }));
}

/**
 * Writes the ISO 20022 payment order pain.001.001.03. Its message id comes from the run's id, so that a bank can
 * recognise and refuse a file that is sent twice.
 */
export function pain001(order: PaymentOrder): Readable {
  const { run, payments, company, mode } = order;
  const { clientCode } = company;
  const settings = company.pain001 ?? {};
  const GrpHdr = {
    MsgId: messageIdOf(run, mode),
    CreDtTm: (run.approved ?? run.made).at.toISOString().replace(/\.\d+/, ''),
    ...totalsOf(payments),
    InitgPty: { ...nameOf(company), ...(clientCode && { Id: { OrgId: { Othr: { Id: clientCode } } } }) },
  };
  async function* parts(): AsyncGenerator<string> {
    yield `${XML_DECLARATION}<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.03">\n<CstmrCdtTrfInitn>\n`;
    yield xmlOf({ GrpHdr });
    for (const batch of batchesOf(order)) {
      yield `<PmtInf>\n${xmlOf(batchHeadOf(batch))}`;
      for await (const some of inPieces([batch.payments]))
        yield some.map((payment) => xmlOf({ CdtTrfTxInf: transferOf(payment, settings) })).join('');
      yield '</PmtInf>\n';
    }
    yield '</CstmrCdtTrfInitn>\n</Document>\n';
  }
  return Readable.from(parts(), { objectMode: false });
}
