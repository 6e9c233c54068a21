import { assertDayRange } from '../../domain/calendar/days.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import {
  registerAmountsOf,
  type InvoiceRegisterFilter,
  type InvoiceVoucher,
  type RegisterAmounts,
} from '../../domain/registers/invoices.ts';
import { pageOfInvoiceVouchers, sumInvoiceVouchers } from '../../store/registers/invoices.ts';
import type { Call } from '../context.ts';

export function readInvoiceRegister(
  { db }: Call,
  filter: InvoiceRegisterFilter,
  page: PageRequest,
): Promise<Page<InvoiceVoucher>> {
  assertDayRange(filter);
  return pageOfInvoiceVouchers(db, filter, page);
}

export async function totalInvoiceRegister(
  { db }: Call,
  filter: InvoiceRegisterFilter,
): Promise<RegisterAmounts> {
  assertDayRange(filter);
  return registerAmountsOf(await sumInvoiceVouchers(db, filter));
}
