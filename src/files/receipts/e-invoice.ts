import { createHash, verify } from 'node:crypto';
import type { SignatureState } from '../../../models/vocabulary.ts';
import { financialYearOf, isDay } from '../../domain/calendar/days.ts';
import { toPaise } from '../../domain/money.ts';
import type { EInvoice } from '../../domain/receipts/reading.ts';

/**
 * An IRN is a hash that includes the financial year. The government's e-invoice portal starts that year in April,
 * whenever the company starts its own.
 */
const PORTAL_YEAR_START_MONTH = 4;

function fieldsIn(payload: string): Partial<Record<string, unknown>> {
  try {
    const { data } = JSON.parse(Buffer.from(payload, 'base64url').toString()) as { data: string };
    return { ...(JSON.parse(data) as object) };
  } catch {
    return {};
  }
}

function signatureOf(code: string, portalKeys: string[]): SignatureState {
  if (portalKeys.length === 0) return 'NOT_CHECKED';
  const end = code.lastIndexOf('.');
  const isSignedBy = (key: string): boolean =>
    verify('sha256', Buffer.from(code.slice(0, end)), key, Buffer.from(code.slice(end + 1), 'base64url'));
  return portalKeys.some(isSignedBy) ? 'VERIFIED' : 'INVALID';
}

/** Reads the signed token that an e-invoice's QR code holds. Gives null for any other code, such as one for UPI. */
export function eInvoiceIn(code: string, portalKeys: string[]): EInvoice | null {
  const fields = fieldsIn(code.split('.')[1] ?? '');
  const textOf = (name: string, pattern: RegExp): string | undefined =>
    pattern.exec(String(fields[name]))?.[0];
  const sellerGstin = textOf('SellerGstin', /^[A-Z\d]{15}$/);
  const buyerGstin = textOf('BuyerGstin', /^([A-Z\d]{15}|URP)$/);
  const number = textOf('DocNo', /^[\w/-]{1,16}$/);
  const irn = textOf('Irn', /^[\da-f]{64}$/i)?.toLowerCase();
  const date = String(fields.DocDt).split('/').reverse().join('-');
  const totalPaise = toPaise(String(fields.TotInvVal));
  if (!sellerGstin || !buyerGstin || !number || !irn || !isDay(date) || totalPaise === null) return null;
  const irnFor = (spelling: string): string =>
    createHash('sha256')
      .update(sellerGstin + financialYearOf(date, PORTAL_YEAR_START_MONTH) + String(fields.DocTyp) + spelling)
      .digest('hex');
  const isIrnRight = [number, number.toUpperCase()].map(irnFor).includes(irn);
  return {
    sellerGstin,
    buyerGstin,
    documentType: textOf('DocTyp', /^[A-Z]{3}$/i)?.toUpperCase() ?? 'INV',
    number,
    date,
    totalPaise,
    irn,
    isIrnRight,
    signature: signatureOf(code, portalKeys),
  };
}
