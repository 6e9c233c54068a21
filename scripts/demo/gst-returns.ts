import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monthOf, type Month } from '../../src/domain/calendar/days.ts';
import { groupBy } from '../../src/domain/lists.ts';
import { toRupees } from '../../src/domain/money.ts';
import type { Call } from '../../src/services/context.ts';
import { loadGstReturn } from '../../src/services/gst-returns/gst-returns.ts';
import type { RequestView } from '../../src/services/requests/view.ts';
import { portalJson, type SampleInvoice } from '../samples/gst-returns.ts';

/** Spoils a return in each way that matching finds: one invoice is missing, one differs, and one was never booked. */
function withSlips([, differing, ...others]: SampleInvoice[]): SampleInvoice[] {
  if (!differing) return [];
  return [{ ...differing, value: differing.value - 1_000 }, { ...differing, number: 'SPARES/77' }, ...others];
}

/** Loads an invented GSTR-2B for each registration that these claims billed in a month. The longest has slips. */
export async function loadReturns(clerk: Call, period: Month, claims: RequestView[]): Promise<void> {
  const booked = claims
    .flatMap(({ claim }) => claim?.invoice ?? [])
    .filter(({ invoiceDate }) => monthOf(invoiceDate) === period);
  const returns = [...groupBy(booked, ({ companyGstin }) => companyGstin)].sort(
    ([, one], [, other]) => other.length - one.length,
  );
  const folder = await mkdtemp(join(tmpdir(), 'claimflow-demo-'));
  try {
    for (const [position, [gstin, own]] of returns.entries()) {
      const filed = own.map((invoice) => ({
        gstin: invoice.dealerGstin ?? '',
        number: invoice.invoiceNumber,
        date: invoice.invoiceDate,
        value: toRupees(invoice.taxableValuePaise),
        igst: toRupees(invoice.igstPaise),
        cgst: toRupees(invoice.cgstPaise),
        sgst: toRupees(invoice.sgstPaise),
      }));
      const fileName = `GSTR2B-${gstin}-${period}.json`;
      const path = join(folder, fileName);
      await writeFile(
        path,
        portalJson({ gstin, period, invoices: position === 0 ? withSlips(filed) : filed }),
      );
      await loadGstReturn(clerk, { path, fileName }, {});
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
