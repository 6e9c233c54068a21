import type { FormKind, Priority, RequestStatus, TemplateType } from '../../models/vocabulary.ts';
import type { Actor } from './access/actor.ts';
import type { Span } from './calendar/days.ts';
import type { Paise } from './money.ts';
import type { WantedFields } from './workflows/own-fields.ts';

export interface PageRequest {
  limit: number;
  cursor?: string;
  total?: boolean;
}

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
  total?: number;
}

export type Range = Partial<Record<'gt' | 'gte' | 'lt' | 'lte', Paise>>;

export const isWithin = (
  amount: Paise,
  { gt = -1, gte = 0, lt = Infinity, lte = Infinity }: Range,
): boolean => amount > gt && amount >= gte && amount < lt && amount <= lte;

/** Gives the least and the greatest amount that all of these ranges allow. */
export const limitsOf = (ranges: Range[]): { min: Paise; max: Paise } => ({
  min: Math.max(0, ...ranges.flatMap(({ gt = -1, gte = 0 }) => [gt + 1, gte])),
  max: Math.min(Infinity, ...ranges.flatMap(({ lt = Infinity, lte = Infinity }) => [lt - 1, lte])),
});

export interface WorkflowFilter {
  actor: Actor;
  opened: Span;
  statuses?: RequestStatus[];
  pendingWithIds?: string[];
  /** Whether the current level's deadline has passed by `now`. */
  breach?: { breached: boolean; now: Date };

  view: 'all' | 'pending' | 'initiated';
  templateTypes?: TemplateType[];
  search?: string;
  /** The name of the current level. */
  waitingAt?: string;
  priorities?: Priority[];
  templateCodes?: string[];
  externalIds?: string[];
  wantedFields?: WantedFields;
}

export const WORKFLOW_SORTS = ['-createdAt', 'createdAt'] as const;
export type WorkflowSort = (typeof WORKFLOW_SORTS)[number];

export interface LineFilter {
  kind: FormKind;
  categories?: string[];
  amount?: Range;
}

export const CLAIM_SORTS = ['-createdAt', 'createdAt', 'utilizedBudget', '-utilizedBudget'] as const;
export type ClaimSort = (typeof CLAIM_SORTS)[number];
