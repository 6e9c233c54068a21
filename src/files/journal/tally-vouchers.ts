import type { Readable } from 'node:stream';
import type { VoucherKind } from '../../../models/vocabulary.ts';
import { stateOfGstin } from '../../domain/company/company.ts';
import { billsOfLine, type BookedInvoice, type VoucherLine } from '../../domain/journal/vouchers.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { decimalOf } from '../output/xml.ts';
import type { ExportedVoucher } from './exported-voucher.ts';
import { COST_CATEGORY, tallyDate, tallyFile, yesOrNo } from './tally.ts';

const TALLY_TYPES: Record<VoucherKind, string> = {
  INVOICE: 'Purchase',
  CREDIT_NOTE: 'Credit Note',
  PAYMENT: 'Payment',
  REVERSAL: 'Journal',
  TDS: 'Journal',
  ACCRUAL: 'Journal',
  RECOVERY: 'Debit Note',
  REPAYMENT: 'Receipt',
  NETTING: 'Journal',
};

/** An invoice or a recovery opens a bill, and every other voucher is set against such bills. */
const billAllocations = (voucher: ExportedVoucher, line: VoucherLine): object[] =>
  billsOfLine(voucher, line)
    .filter(({ amountPaise }) => amountPaise !== 0)
    .map(({ invoiceNumber, invoiceDate, amountPaise }) => ({
      // Tally knows a bill by its name alone, and dealers number their invoices afresh each year.
      NAME: invoiceDate ? `${invoiceNumber} (${invoiceDate})` : invoiceNumber,
      BILLTYPE: voucher.kind === 'INVOICE' || voucher.kind === 'RECOVERY' ? 'New Ref' : 'Agst Ref',
      AMOUNT: decimalOf(-amountPaise),
    }));

/** Tally writes a debit as "deemed positive", with a negative amount. */
function ledgerEntry({ account, amountPaise }: VoucherLine, voucher: ExportedVoucher): object {
  const { costCentre, nameOf } = voucher;
  const [ISDEEMEDPOSITIVE, AMOUNT] = [yesOrNo(amountPaise > 0), decimalOf(-amountPaise)];
  return {
    LEDGERNAME: nameOf(account),
    ISDEEMEDPOSITIVE,
    AMOUNT,
    ...(account === 'dealer' && {
      'BILLALLOCATIONS.LIST': billAllocations(voucher, { account, amountPaise }),
    }),
    ...(account === 'expense' &&
      costCentre && {
        'CATEGORYALLOCATIONS.LIST': {
          CATEGORY: COST_CATEGORY,
          ISDEEMEDPOSITIVE,
          'COSTCENTREALLOCATIONS.LIST': { NAME: costCentre, AMOUNT },
        },
      }),
  };
}

function supplierDetails({ invoiceNumber, invoiceDate, dealerGstin, companyGstin }: BookedInvoice): object {
  const placeOfSupply = stateOfGstin(companyGstin);
  return {
    REFERENCE: invoiceNumber,
    REFERENCEDATE: tallyDate(invoiceDate),
    ...(dealerGstin && { PARTYGSTIN: dealerGstin }),
    ...(placeOfSupply && { PLACEOFSUPPLY: placeOfSupply }),
  };
}

/** An accrual is not owed to the dealer yet, so neither it nor its reversal names the dealer's ledger. */
const hasParty = ({ lines }: ExportedVoucher): boolean =>
  lines.every(({ account }) => account !== 'accruals');

const voucherMessage = (voucher: ExportedVoucher): object => ({
  VOUCHER: {
    '@VCHTYPE': TALLY_TYPES[voucher.kind],
    '@ACTION': 'Create',
    '@REMOTEID': voucher.remoteId,
    DATE: tallyDate(voucher.bookedOn),
    VOUCHERTYPENAME: TALLY_TYPES[voucher.kind],
    VOUCHERNUMBER: voucher.voucherId,
    ...(hasParty(voucher) && { PARTYLEDGERNAME: voucher.nameOf('dealer') }),
    ...(voucher.invoice && supplierDetails(voucher.invoice)),
    NARRATION: normalizeSpaces(voucher.narration),
    'ALLLEDGERENTRIES.LIST': voucher.lines.map((line) => ledgerEntry(line, voucher)),
  },
});

export const journalForTally = (pages: AsyncIterable<ExportedVoucher[]>): Readable =>
  tallyFile('Vouchers', pages, voucherMessage);
