import type { Timestamp } from 'mongodb';
import type { Change } from '../src/domain/changes/change.ts';
import {
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  subdocument,
  text,
  unchecked,
} from './fields.ts';
import { CHANGE_TYPES, TEMPLATE_TYPES } from './vocabulary.ts';

export interface ChangeBatch {
  _id: string;
  changes: Change[];
  /**
   * Set until the batch is numbered. It comes from MongoDB's own logical clock, so a batch that was written after
   * another was committed sorts after it, whatever the clocks of the processes say.
   */
  queuedAt?: Timestamp;
  /** The numbers of its first and last change. Clients see a batch only once it has them. */
  first?: number;
  last?: number;
  expiresAt?: Date;
}

/** The change feed. Many changes share a document, so that each costs little to write and to number. */
export const changeBatchSchema = collection<ChangeBatch>('change_batches', {
  changes: listOf(
    subdocument({
      changeId: text,
      type: oneOf(CHANGE_TYPES),
      requestId: text,
      templateType: oneOf(TEMPLATE_TYPES),
      at: instant,
    }),
  ),
  queuedAt: nullable(unchecked<Timestamp>()),
  first: nullable(integer),
  last: nullable(integer),
  expiresAt: nullable(instant),
})
  // Holds only what waits for its numbers.
  .index({ queuedAt: 1 }, { name: 'queue', sparse: true })
  // The changes that follow a cursor.
  .index({ last: 1 }, { name: 'feed', sparse: true, unique: true })
  .index({ expiresAt: 1 }, { name: 'expiry', sparse: true, expireAfterSeconds: 0 });
