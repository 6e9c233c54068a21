import { bankOfRun } from '../../domain/banks/company-bank.ts';
import { bankCodeOf } from '../../domain/banks/rows.ts';
import { resultsIn } from '../../domain/banks/status-report.ts';
import type { ResultRow } from '../../domain/payments/results.ts';
import type { Run } from '../../domain/payments/run.ts';
import { invalid, refuse, type FieldError } from '../../domain/refusal.ts';
import type { readResults, ResultsFile } from '../../files/banks/read-results.ts';
import { readInHelper } from '../../files/helper/ask-helper.ts';
import { NO_COLUMNS } from '../../files/tables/table-error.ts';
import { paymentsOfRun } from '../../store/payments/payments.ts';
import type { Call } from '../context.ts';
import { namedRows, refuseUnreadable, type FileNotes, type Upload } from '../imports/uploads.ts';
import { readAccounts } from '../journal/accounts.ts';
import { listLayouts, namedLayout } from './layouts.ts';

export type ResultsUpload = Upload & { layout?: string };

/** Reads a bank's answer to a run, of whatever kind. Unless a layout is named, the company's usual one is tried first. */
export async function uploadedResults(
  call: Call,
  run: Run,
  { layout: code, ...upload }: ResultsUpload,
): Promise<FileNotes & { rows: ResultRow[]; errors: FieldError[] }> {
  const company = bankOfRun(run.companyAccount, (await readAccounts(call)).bank);
  const candidates = code ? [await namedLayout(call, code, { path: 'layout' })] : await listLayouts(call);
  const layouts = candidates
    .toSorted(
      (one, other) =>
        Number(other.layoutCode === company?.layout) - Number(one.layoutCode === company?.layout),
    )
    .flatMap(({ name, results }) => (results ? { name, results } : []));
  if (layouts.length === 0) refuse(invalid('layout', "does not say how to read the bank's results"));
  const file: ResultsFile = {
    ...upload,
    layouts,
    isLayoutGiven: code !== undefined,
    zone: call.config.TIME_ZONE,
  };
  const read = (await readInHelper('readResults', file).catch(refuseUnreadable)) as Awaited<
    ReturnType<typeof readResults>
  >;
  if (!('report' in read)) return namedRows(read);
  const payments = await paymentsOfRun(call.db, run.runId);
  const rows = resultsIn(read.report, run, payments, company && bankCodeOf(company));
  const warnings =
    rows.length > 0 ? [] : ['The report names no payment, and all that it covers have a result.'];
  return { rows, errors: [], columns: NO_COLUMNS, warnings };
}
