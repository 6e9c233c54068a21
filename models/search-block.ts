import type { Binary } from 'mongodb';
import type { Month } from '../src/domain/calendar/days.ts';
import { binary, collection, text, type Field } from './fields.ts';

/**
 * A search block holds what totals and searches need to know of up to a thousand requests with neighbouring ids. It
 * is packed into arrays, because scanning those is far quicker than scanning the requests themselves.
 */
export interface BlockDocument {
  /** The block covers the request ids from this one up to `before`. */
  _id: string;
  before: string;
  month: Month;
  /** A hash of the fields below. */
  digest: string;
  /** Each request's number and title, one after another. */
  text: string;
  /** The 16 bytes of each claim's id. */
  claimIds: Binary;
  /** The approved and the utilized paise of each claim, as 64-bit floats. */
  amounts: Binary;
  /** The payable, the unpaid and the recovered paise of each claim, in the same form. */
  payables: Binary;
  /** The facets of its claims, as a JSON list. Categories come first. */
  facets: string;
  /** For each facet, where its part of `rows` ends, as 32-bit integers. */
  ends: Binary;
  /** Each facet's claims, by their position in the block, as 16-bit integers. */
  rows: Binary;
  /** For each entry of `rows` that belongs to a category: what that claim utilizes in it, as 64-bit floats. */
  categoryAmounts: Binary;
}

/** A block without claims has empty arrays, which Mongoose would take for missing. */
const mayBeEmpty = <T>(field: Field<T>): Field<T> => ({ ...field, required: false });

export const searchBlockSchema = collection<BlockDocument>('search_blocks', {
  before: text,
  month: text,
  digest: text,
  text: mayBeEmpty(text),
  claimIds: mayBeEmpty(binary),
  amounts: mayBeEmpty(binary),
  payables: mayBeEmpty(binary),
  facets: mayBeEmpty(text),
  ends: mayBeEmpty(binary),
  rows: mayBeEmpty(binary),
  categoryAmounts: mayBeEmpty(binary),
}).index({ month: 1, _id: 1, before: 1, digest: 1 }, { name: 'month' });
