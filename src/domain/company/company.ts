import { unique } from '../lists.ts';
import { panOfGstin } from '../people/gstin.ts';
import { findState } from '../people/places.ts';
import { invalid, type Refusal } from '../refusal.ts';

/** A company has one GST registration in each state in which it does business. */
export interface Registration {
  gstin: string;
  address: string | null;
}

/** What an admin saves. */
export interface CompanyDetails {
  name: string | null;
  registrations: Registration[];
}

export interface Company extends CompanyDetails {
  /** The `COMPANY_GSTIN` setting. It can be billed whether or not it is among the registrations. */
  defaultGstin: string | null;
}

/** Gives every registration that an invoice may bill. */
export const billableOf = ({ registrations, defaultGstin }: Company): Registration[] =>
  defaultGstin === null || registrations.some(({ gstin }) => gstin === defaultGstin)
    ? registrations
    : [{ gstin: defaultGstin, address: null }, ...registrations];

/**
 * Gives the GSTIN that an invoice bills unless it names one: the default, else the one in the dealer's own state,
 * else the first.
 */
export const usualGstin = (
  { registrations, defaultGstin }: Company,
  stateCode: string | null,
): string | null =>
  defaultGstin ??
  (registrations.find(({ gstin }) => gstin.slice(0, 2) === stateCode) ?? registrations[0])?.gstin ??
  null;

export const stateOfGstin = (gstin: string): string | null => findState(gstin.slice(0, 2))?.name ?? null;

export function checkRegistrations(registrations: Registration[]): Refusal | null {
  const gstins = registrations.map(({ gstin }) => gstin);
  const repeated = gstins.findIndex((gstin, position) => gstins.indexOf(gstin) < position);
  if (repeated >= 0) return invalid(`registrations.${repeated}.gstin`, 'is in the list twice');
  const stateless = gstins.findIndex((gstin) => stateOfGstin(gstin) === null);
  return stateless < 0
    ? null
    : invalid(`registrations.${stateless}.gstin`, 'must begin with the code of an Indian state');
}

export function companyWarnings(company: Company): string[] {
  const billable = billableOf(company);
  const pans = unique(billable.map(({ gstin }) => panOfGstin(gstin)));
  return [
    billable.length > company.registrations.length &&
      `${company.defaultGstin ?? ''} is not in the list. It is the server's COMPANY_GSTIN, so invoices still bill it unless they name another.`,
    pans.length > 1 &&
      `These GSTINs hold different PANs, ${pans.join(' and ')}. All of one company's hold the same.`,
  ].filter((warning) => warning !== false);
}
