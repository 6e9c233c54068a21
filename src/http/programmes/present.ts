import { availablePaise } from '../../domain/budgets/budget.ts';
import type { Day } from '../../domain/calendar/days.ts';
import type { Tier } from '../../domain/earnings/tiers.ts';
import { toRupees } from '../../domain/money.ts';
import type { ActivityRule } from '../../domain/programmes/programme.ts';
import { claimDeadline, type ClaimRules } from '../../domain/programmes/rules.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import {
  described,
  list,
  named,
  nullable,
  object,
  type Infer,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import type { ProgrammeView } from '../../services/programmes/find.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import {
  amount,
  count,
  instant,
  number,
  person,
  pickFields,
  rupeesOrNull,
  string,
  view,
} from '../routing/views.ts';

const activityFields = {
  sharePercent: described(nullable(number), 'Null if the amount is fixed'),
  fixedAmount: nullable(amount),
  cap: nullable(amount),
  needsReceipts: boolean,
};
const ruleFields = { name: string, categories: nullable(list(string)), claimWithinDays: nullable(count) };

const presentActivity = ({
  sharePercent,
  fixedAmountPaise,
  capPaise,
  needsReceipts,
}: Omit<ActivityRule, 'activityType'>): ObjectOf<typeof activityFields> => ({
  sharePercent,
  fixedAmount: fixedAmountPaise === undefined ? null : toRupees(fixedAmountPaise),
  cap: rupeesOrNull(capPaise),
  needsReceipts,
});

export const presentTier = ({ overPaise, percent }: Tier): { over: number; percent: number } => ({
  over: toRupees(overPaise),
  percent,
});

const plainFields = {
  programmeCode: string,
  ...ruleFields,
  budgetCode: string,
  allocationRequired: boolean,
  from: string,
  to: string,
  teams: list(object({ region: nullable(string), ownerEmail: string, departmentLeadEmail: string })),
  templateCode: string,
  version: count,
  savedAt: instant,
  savedBy: nullable(person),
};

export const programmeView = view(
  'Programme',
  object({
    ...plainFields,
    activities: list(object({ activityType: string, ...activityFields })),
    accrual: nullable(object({ tiers: list(object({ over: amount, percent: number })) })),
    available: described(nullable(amount), 'For a dealer with an allocation: what is left of that'),
    expiresOn: described(nullable(string), "That allocation's last day"),
    isShared: described(boolean, 'True if it reaches beyond your regions, so that you cannot change it'),
    etag: etagField,
  }),
  (programme: ProgrammeView) => ({
    ...pickFields(plainFields, programme),
    activities: programme.activities.map((activity) => ({
      activityType: activity.activityType,
      ...presentActivity(activity),
    })),
    accrual: programme.tiers.length > 0 ? { tiers: programme.tiers.map(presentTier) } : null,
    available: programme.allocation ? toRupees(availablePaise(programme.allocation)) : null,
    expiresOn: programme.allocation?.effectiveExpiresOn ?? null,
    isShared: programme.isShared ?? false,
    etag: etagOf(EDITABLE.programme.editionOf(programme)),
  }),
  EDITABLE.programme.editionOf,
);

export const claimRulesShape = named(
  'ClaimRules',
  object({
    ...ruleFields,
    ...activityFields,
    claimBy: described(nullable(string), 'The last day to report expenses, if the activity has a date'),
  }),
);

export const presentClaimRules = (
  rules: ClaimRules,
  activityDate: Day | null,
): Infer<typeof claimRulesShape> => ({
  ...pickFields(ruleFields, rules),
  ...presentActivity(rules),
  claimBy: activityDate && claimDeadline(rules, activityDate, null),
});
