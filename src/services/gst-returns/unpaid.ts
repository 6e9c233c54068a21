import { regionsWithin } from '../../domain/access/reach.ts';
import { latestDateDue, type UnpaidInvoice } from '../../domain/gst-returns/unpaid.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { listUnpaidInvoices } from '../../store/gst-returns/books.ts';
import { today, type Call } from '../context.ts';

export const listUnpaid = (call: Call, withinDays: number, page: PageRequest): Promise<Page<UnpaidInvoice>> =>
  listUnpaidInvoices(
    call.db,
    { upTo: latestDateDue(today(call), withinDays), regions: regionsWithin(call.actor) },
    page,
  );
