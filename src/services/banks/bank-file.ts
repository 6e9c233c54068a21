import type { Readable } from 'node:stream';
import type { BankLayout, Mode } from '../../domain/banks/layout.ts';
import { ASCII_RULES, nameWarnings } from '../../domain/banks/names.ts';
import * as rows from '../../domain/banks/rows.ts';
import type { Payment } from '../../domain/payments/payment.ts';
import { conflict, invalid, refuse } from '../../domain/refusal.ts';
import { firstWarnings, NAMED } from '../../domain/warnings.ts';
import { CSV_TYPE, XLSX_TYPE } from '../../files/output/write-table.ts';
import { inPieces } from '../../platform/pieces.ts';
import { today, type Call } from '../context.ts';
import { readBankOrder, type BankOrder } from './bank-order.ts';
import { namedLayout, PLAIN_FORMATS } from './layouts.ts';

interface BankFile {
  fileName: string;
  contentType: string;
  content: Readable | Buffer;
  warnings: string[];
}

const lostNames = (payments: Payment[]): string[] =>
  payments.flatMap((payment) => nameWarnings(payment, ASCII_RULES));

async function asCsv({ run, payments, date }: BankOrder): Promise<BankFile> {
  const { bankCsv } = await import('../../files/banks/bank-files.ts');
  const content = bankCsv(payments, date);
  return { fileName: `${run.runNumber}.csv`, contentType: CSV_TYPE, content, warnings: lostNames(payments) };
}

async function asPain001({ run, payments: all, company, date }: BankOrder, mode?: Mode): Promise<BankFile> {
  if (!company)
    refuse(
      conflict(
        'COMPANY_ACCOUNT_MISSING',
        "This kind of bank file needs the company's bank account. Ask an administrator to enter it.",
      ),
    );
  const bankCode = rows.bankCodeOf(company);
  const payments = all.filter((payment) => !mode || rows.modeOf(payment, { bankCode }) === mode);
  if (payments.length === 0)
    refuse(conflict('NOTHING_TO_SEND', 'No payment of this mode waits for a result.'));
  const { pain001 } = await import('../../files/banks/pain-001.ts');
  return {
    fileName: `${run.runNumber}${mode ? `-${mode}` : ''}.xml`,
    contentType: 'application/xml',
    content: pain001({ run, payments, company, date, mode }),
    warnings: lostNames(payments),
  };
}

/** A layout decides where each figure goes, so whoever sends the file must know of a change that no approver saw. */
const layoutWarnings = (
  { name, saved, fileName, bankCode }: BankLayout,
  { run, company }: BankOrder,
): string[] =>
  [
    saved &&
      run.approved &&
      saved.at > run.approved.at &&
      `${saved.by.displayName} saved the layout ${name} after this run was approved. Compare the accounts and amounts that the bank shows with the run.`,
    company &&
      bankCode !== null &&
      rows.bankCodeOf(company) !== bankCode &&
      `The layout ${name} is for a bank whose IFSCs begin with ${bankCode}, but this run is paid from an account at ${company.ifsc}.`,
    fileName.includes('{clientCode}') &&
      !company?.clientCode &&
      `The company's client code has not been entered. Put it in place of ${rows.NO_CLIENT_CODE} in the file's name.`,
  ].filter((warning) => typeof warning === 'string');

async function inLayout(call: Call, order: BankOrder, layout: BankLayout): Promise<BankFile> {
  const { run, payments, company, date } = order;
  const facts = { layout, company, runNumber: run.runNumber, date };
  const missing = rows.whatIsMissing(facts);
  if (missing !== null) refuse(conflict('COMPANY_ACCOUNT_MISSING', missing));
  const misfits: string[] = [];
  const warnings = layoutWarnings(layout, order);
  for await (const some of inPieces([payments])) {
    misfits.push(...some.flatMap((payment) => rows.misfitsOf(payment, facts)));
    warnings.push(...some.flatMap((payment) => rows.nameWarningsIn(payment, layout)));
  }
  if (misfits.length > 0)
    refuse(
      conflict(
        'DOES_NOT_FIT_LAYOUT',
        `${firstWarnings(misfits, NAMED).join(' ')} Nothing is cut short. Use another format, or report such a payment as failed and download the rest.`,
      ),
    );
  const { layoutFile } = await import('../../files/banks/bank-files.ts');
  return {
    fileName: rows.fileNameOf(facts, today(call)),
    contentType: layout.fileType === 'xlsx' ? XLSX_TYPE : layout.separator === ',' ? CSV_TYPE : 'text/plain',
    content: await layoutFile(payments, facts),
    warnings,
  };
}

export async function bankFileOf(
  call: Call,
  runId: string,
  { format, mode }: { format: string; mode?: Mode },
): Promise<BankFile> {
  if (mode && format !== 'pain.001') refuse(invalid('mode', 'is only for the format pain.001'));
  const layout = PLAIN_FORMATS.includes(format)
    ? null
    : await namedLayout(call, format, { path: 'format', others: PLAIN_FORMATS });
  const order = await readBankOrder(call, runId);
  const file = await (layout
    ? inLayout(call, order, layout)
    : format === 'csv'
      ? asCsv(order)
      : asPain001(order, mode));
  return { ...file, warnings: [...order.warnings, ...file.warnings] };
}
