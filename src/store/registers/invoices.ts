import type { Document } from 'mongodb';
import type { VoucherLine } from '../../domain/journal/vouchers.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { InvoiceRegisterFilter, InvoiceVoucher } from '../../domain/registers/invoices.ts';
import type { Db } from '../database/db.ts';
import { bookedIn, pageOfVouchers } from '../journal/vouchers.ts';

const matching = (filter: InvoiceRegisterFilter): Document => ({
  ...bookedIn(filter),
  kind: { $in: ['INVOICE', 'REVERSAL'] },
  'invoice.companyGstin': filter.billToGstin ?? { $exists: true },
});

export async function pageOfInvoiceVouchers(
  db: Db,
  filter: InvoiceRegisterFilter,
  request: PageRequest,
): Promise<Page<InvoiceVoucher>> {
  const page = await pageOfVouchers(db, matching(filter), request);
  return {
    ...page,
    items: page.items.flatMap(({ invoice, ...rest }) => (invoice ? { ...rest, invoice } : [])),
  };
}

/** Gives one line for each account, with its sum over the register's rows. */
export const sumInvoiceVouchers = (db: Db, filter: InvoiceRegisterFilter): Promise<VoucherLine[]> =>
  db.driver.vouchers
    .aggregate<VoucherLine>(
      [
        { $match: matching(filter) },
        { $unwind: '$lines' },
        { $group: { _id: '$lines.account', amountPaise: { $sum: '$lines.amountPaise' } } },
        { $set: { account: '$_id' } },
      ],
      { hint: 'booked' },
    )
    .toArray();
