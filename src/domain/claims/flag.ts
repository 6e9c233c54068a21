import type { FlagType } from '../../../models/vocabulary.ts';
import type { Actor } from '../access/actor.ts';
import { readsFor } from '../access/outlets.ts';
import { reaches } from '../access/reach.ts';
import { isInScope, scopeOf, type Audience } from '../access/scope.ts';
import type { Line } from '../forms/form.ts';
import { unique } from '../lists.ts';
import { isStaff } from '../people/user.ts';

/** A warning on a claim about something that is suspect, but not certainly wrong. */
export interface Flag {
  type: FlagType;
  message: string;
  itemId: string | null;
  /** These are the other claims that it concerns, as far as the reader may open them. */
  requestNumbers: string[];
}

/** Another claim that a flag may be about. */
export interface OtherClaim extends Audience {
  requestNumber: string;
  dealerId: string;
}

export const newFlag = (type: FlagType, message: string, line?: Line): Flag => ({
  type,
  message,
  itemId: line?.lineId ?? null,
  requestNumbers: [],
});

/**
 * Gives the flag if it concerns any of these other claims, with the numbers of those that the reader may open.
 * A dealer is told nothing of another dealer's claims, and staff nothing of those outside their regions.
 */
export function flagAboutOthers(reader: Actor, others: OtherClaim[], flag: Flag): Flag[] {
  const known = others.filter(({ dealerId }) => isStaff(reader) || readsFor(reader, dealerId));
  const visible = known.filter((other) => isInScope(scopeOf(reader), other));
  const isInRegions = known.some(({ dealer }) => reaches(reader, dealer?.region ?? null));
  return visible.length === 0 && !isInRegions
    ? []
    : [{ ...flag, requestNumbers: unique(visible.map(({ requestNumber }) => requestNumber)) }];
}
