// This runs as a process of its own, which `ask-helper.ts` starts. It does one kind of work, one file at a time.
import { SetupError } from '../../platform/setup-error.ts';
import { unreadableOf } from '../tables/table-error.ts';
import type { HelperAnswer, HelperWork } from './ask-helper.ts';

const LOADERS: Record<HelperWork, () => Promise<(...inputs: never[]) => unknown>> = {
  loadWorkbook: async () => (await import('../sheets/other-workbooks.ts')).loadWorkbook,
  readUpload: async () => (await import('../tables/uploaded.ts')).readUpload,
  readResults: async () => (await import('../banks/read-results.ts')).readResults,
  readGstReturn: async () => (await import('../gst-returns/read-gst-return.ts')).readGstReturn,
  writeWorkbook: async () => (await import('../output/workbook.ts')).writeWorkbook,
  advicePdf: async () => (await import('../pdf/advice.ts')).advicePdf,
  ledgerPdf: async () => (await import('../pdf/ledger.ts')).ledgerPdf,
  statementPdf: async () => (await import('../pdf/statement.ts')).statementPdf,
  summaryPdf: async () => (await import('../pdf/summary.ts')).summaryPdf,
};

async function answerTo(inputs: never[]): Promise<HelperAnswer> {
  try {
    return { result: await (await LOADERS[process.argv[2] as HelperWork]())(...inputs) };
  } catch (error) {
    return error instanceof SetupError ? unreadableOf(error) : { error };
  }
}

process.on('disconnect', () => process.exit());
process.on('message', (inputs: never[]) => void answerTo(inputs).then((answer) => process.send?.(answer)));
