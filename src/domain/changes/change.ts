import type { ChangeType, TemplateType } from '../../../models/vocabulary.ts';
import { LIMITS } from '../limits.ts';
import { conflict, invalid } from '../refusal.ts';

/** One row of the change feed. It says that a request has changed, and the client then reads the request. */
export interface Change {
  /** For a change that is an entry of the trail, this is the entry's `activityId`. */
  changeId: string;
  type: ChangeType;
  requestId: string;
  templateType: TemplateType;
  at: Date;
}

/** A point in the feed. A cursor holds the point up to which its client has read. */
export interface FeedPoint {
  /** Every restore gives the feed a new id. It is empty until the first. */
  feedId: string;
  /** Changes are numbered from 1, without gaps. */
  number: number;
  /**
   * The change that has this number, or nothing if that is not known. If another change has the number now, the
   * database was put back to an earlier state by other means than `claimflow restore`, such as a disk snapshot.
   */
  changeId: string;
}

/** A client gives this in place of a cursor to skip all that has happened so far. */
export const LATEST = 'latest';

const START_AGAIN = `To start again, get a cursor with cursor=${LATEST}, then read all requests from their lists, and then follow that cursor.`;

export const NOT_A_CURSOR = invalid(
  'cursor',
  `is not a nextCursor of the change feed. ${START_AGAIN}`,
  'INVALID_CURSOR',
);

export const CURSOR_EXPIRED = conflict(
  'CURSOR_EXPIRED',
  `Changes are kept for ${LIMITS.changeDays} days, and some that came after this cursor are gone. ${START_AGAIN}`,
);

export const CURSOR_RESET = conflict(
  'CURSOR_RESET',
  `This cursor is from before a restore, or from another installation, so your copy may hold what this one does not. ${START_AGAIN}`,
);
