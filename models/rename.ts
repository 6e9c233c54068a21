import { collection, instant, listOf, nullable, text } from './fields.ts';

export interface Rename {
  _id: string;
  /** The claims that are filed under these codes may have an outdated name or code of their dealer. */
  dealerCodes: string[];
  /** The id of the last claim that has been looked at. */
  doneUpTo: string | null;
  dueAt: Date;
}

/** Work that waits for the worker, after dealers got a new name or code. */
export const renameSchema = collection<Rename>('renames', {
  dealerCodes: listOf(text),
  doneUpTo: nullable(text),
  dueAt: instant,
}).index({ dueAt: 1 }, { name: 'due' });
