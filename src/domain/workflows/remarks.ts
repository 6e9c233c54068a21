// Every inbox reads whole workflows, so a level holds only the beginning of long remarks. The trail has the rest.
import type { EventType } from '../../../models/vocabulary.ts';
import { LIMITS } from '../limits.ts';
import type { WorkflowEvent } from './event.ts';
import type { Level } from './workflow.ts';

export const DECISION_EVENTS: EventType[] = [
  'PROPOSAL_SUBMITTED',
  'COMPLETION_SUBMITTED',
  'LEVEL_APPROVED',
  'LEVEL_REJECTED',
  'LEVEL_SKIPPED',
];

export const cutShort = (remarks: string): string =>
  remarks.length > LIMITS.listedRemarkLength
    ? `${remarks.slice(0, LIMITS.listedRemarkLength).replace(/[\ud800-\udbff]$/, ' ')}…`
    : remarks;

export const hasCutRemarks = ({ remarks }: Level): boolean =>
  (remarks?.length ?? 0) > LIMITS.listedRemarkLength;

export const withRemarks = (level: Level, remarks: string | null): Level =>
  remarks ? { ...level, remarks: cutShort(remarks) } : level;

/** Finds the latest remarks that a person made in deciding the level's present round. */
export const remarksIn = (
  trail: Omit<WorkflowEvent, 'informIds'>[],
  { levelId, round }: Level,
): string | null =>
  trail.findLast(
    ({ type, actor, level, remarks }) =>
      DECISION_EVENTS.includes(type) &&
      actor &&
      remarks &&
      level?.levelId === levelId &&
      level.round === round,
  )?.remarks ?? null;
