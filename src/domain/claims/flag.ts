import type { FlagType } from '../../../models/vocabulary.ts';
import type { Line } from '../forms/form.ts';

/** A warning on a claim about something that is suspect, but not certainly wrong. */
export interface Flag {
  type: FlagType;
  message: string;
  itemId: string | null;
  /** These are the other claims that it concerns, as far as the reader may open them. */
  requestNumbers: string[];
}

export const newFlag = (type: FlagType, message: string, line?: Line): Flag => ({
  type,
  message,
  itemId: line?.lineId ?? null,
  requestNumbers: [],
});
