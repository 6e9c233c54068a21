import type { Supplier } from '../../domain/gst-returns/matches.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import { panOfGstin } from '../../domain/people/gstin.ts';
import type { Db } from '../../store/database/db.ts';
import {
  dealersInvoicingWithoutGstin,
  dealersWithGstin,
  invoicingGstins,
  type DealerWithGstin,
} from '../../store/gst-returns/books.ts';
import { filingGstins } from '../../store/gst-returns/gst-returns.ts';

/** The GSTINs of one PAN are matched together, because a dealer may file under another than it invoiced with. */
export interface Business {
  pan: string;
  gstins: string[];
  /** Those of its dealers that have an invoice from before their GSTIN was entered. */
  dealers: DealerWithGstin[];
}

export interface Suppliers {
  /** Every GSTIN that a dealer has, or has invoiced with. */
  dealerGstins: Set<string>;
  /** The dealers' businesses that have booked or filed anything, in the order of their PANs. */
  businesses: Business[];
  dealerById: Map<string, DealerWithGstin>;
  /** Of several outlets with one GSTIN, it has any one. */
  dealerByGstin: Map<string, Supplier>;
}

export async function readSuppliers(db: Db): Promise<Suppliers> {
  const [dealers, invoicing, filing, withoutGstin] = await Promise.all([
    dealersWithGstin(db),
    invoicingGstins(db),
    filingGstins(db),
    dealersInvoicingWithoutGstin(db),
  ]);
  const dealerById = new Map(dealers.map((dealer) => [dealer.userId, dealer]));
  const dealerByGstin = new Map(dealers.map((dealer) => [dealer.gstin, dealer]));
  const dealerGstins = new Set([...dealerByGstin.keys(), ...invoicing]);
  const dealerPans = new Set([...dealerGstins].map(panOfGstin));
  const enteredLater = withoutGstin.flatMap((userId) => dealerById.get(userId) ?? []);
  const enteredLaterByPan = groupBy(enteredLater, ({ gstin }) => panOfGstin(gstin));
  const active = unique([...invoicing, ...filing, ...enteredLater.map(({ gstin }) => gstin)]);
  const businesses = [...groupBy(active, panOfGstin)]
    .filter(([pan]) => dealerPans.has(pan))
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([pan, gstins]) => ({ pan, gstins, dealers: enteredLaterByPan.get(pan) ?? [] }));
  return { dealerGstins, businesses, dealerById, dealerByGstin };
}
