import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { JournalAccount } from '../../../models/vocabulary.ts';
import type { StoredVoucher, Voucher } from '../../domain/journal/vouchers.ts';
import { groupBy } from '../../domain/lists.ts';
import { sum, type Paise } from '../../domain/money.ts';
import type { Db, Tx } from '../database/db.ts';
import { findLedgers } from './dealer-ledgers.ts';
import { vouchersOf } from './vouchers.ts';

// Checks the journal for `claimflow verify`. It compares account balances instead of making the vouchers again, so
// that a mistake in the code that makes them shows.

export type Balances = Partial<Record<JournalAccount, Paise>>;

const total = (parts: { amountPaise: Paise }[]): Paise => sum(parts.map(({ amountPaise }) => amountPaise));

const billsAgree = ({ bills, lines }: Voucher): boolean =>
  total(bills) === total(lines.filter(({ account }) => account === 'dealer'));

/** The balances of a dealer's ledger are added up from `owedPaise`, and a voucher without it is not listed there. */
function ledgerAgrees({ owedPaise, lines }: StoredVoucher): boolean {
  const own = lines.filter(({ account }) => account === 'dealer');
  return typeof owedPaise === 'number' ? owedPaise + total(own) === 0 : own.length === 0;
}

/** Says what is wrong with the vouchers of one claim or payment, given the balances that they must leave. */
export function bookingFaults(vouchers: StoredVoucher[], due: Balances): string[] {
  const unbalanced = vouchers.filter(({ lines }) => total(lines) !== 0);
  const left = new Map(Object.entries(due));
  for (const { account, amountPaise } of vouchers.flatMap(({ lines }) => lines))
    left.set(account, (left.get(account) ?? 0) - amountPaise);
  return [
    ...unbalanced.map(({ voucherId }) => `voucher ${voucherId} does not balance`),
    ...vouchers
      .filter((voucher) => !unbalanced.includes(voucher) && !billsAgree(voucher))
      .map(({ voucherId }) => `the bills of voucher ${voucherId} do not add up`),
    ...vouchers
      .filter((voucher) => !unbalanced.includes(voucher) && !ledgerAgrees(voucher))
      .map(({ voucherId }) => `the dealer's ledger disagrees with voucher ${voucherId}`),
    ...[...left]
      .filter(([, amount]) => amount !== 0)
      .map(([account]) => `the journal's ${account} account disagrees with it`),
  ];
}

function balancesOf({ invoice, creditNote, voided }: ClaimDocument): Balances {
  // Tax that a payment's voucher holds is not in the claim's, though a void of the invoice reverses it there.
  const deductions = [invoice, ...voided.map((entry) => entry.invoice)].flatMap((each) => each?.tds ?? []);
  const elsewhere = sum(
    deductions.map(({ isBookedByPayment, tdsPaise }) => (isBookedByPayment ? tdsPaise : 0)),
  );
  const withheld = invoice?.tds?.tdsPaise ?? 0;
  const tds = elsewhere - withheld;
  if (!invoice) return { tds, dealer: -tds };
  const byHand = creditNote && !creditNote.paymentId ? creditNote.amountPaise - withheld : 0;
  const {
    taxableValuePaise: expense,
    cgstPaise: cgst,
    sgstPaise: sgst,
    utgstPaise: utgst,
    igstPaise: igst,
    roundOffPaise: roundOff = 0,
  } = invoice;
  return {
    expense,
    cgst,
    sgst,
    utgst,
    igst,
    roundOff,
    tds,
    dealer: byHand - invoice.totalPaise - tds,
    creditNotes: -byHand,
  };
}

const REGISTERED = ['invoiceNumber', 'invoiceDate', 'dealerGstin', 'companyGstin'] as const;

/** The register is read from the vouchers, so one of them must describe the claim's invoice. */
const isInRegister = ({ invoice }: ClaimDocument, vouchers: Voucher[]): boolean =>
  !invoice ||
  vouchers.some(
    (voucher) =>
      voucher.kind === 'INVOICE' &&
      voucher.bookedOn === invoice.bookedOn &&
      REGISTERED.every((field) => voucher.invoice?.[field] === invoice[field]),
  );

export async function claimBookingFaults(db: Db, claims: ClaimDocument[], session: Tx): Promise<string[]> {
  const vouchers = groupBy(
    await vouchersOf(
      db,
      claims.map(({ _id }) => _id),
      session,
    ),
    ({ sourceId }) => sourceId,
  );
  const dealerIds = [...vouchers.values()].flat().map(({ dealer }) => dealer.userId);
  const ledgers = await findLedgers(db, dealerIds, session);
  return claims.flatMap((claim) => {
    const own = vouchers.get(claim._id) ?? [];
    const hasLedger = own.every(
      ({ dealer }) => dealer.userId === claim.dealer.userId && ledgers.has(dealer.userId),
    );
    return [
      ...bookingFaults(own, balancesOf(claim)),
      ...(isInRegister(claim, own) ? [] : ['the invoice register disagrees with its invoice']),
      ...(hasLedger ? [] : ["a voucher of it is not in its dealer's ledger"]),
    ].map((fault) => `${claim.requestNumber}: ${fault}`);
  });
}
