import type { JournalAccount } from '../../../models/vocabulary.ts';
import type { StoredVoucher } from '../../domain/journal/vouchers.ts';

/** A voucher with the names that it has in the company's books. */
export interface ExportedVoucher extends StoredVoucher {
  nameOf: (account: JournalAccount) => string;
  costCentre: string | null;
}
