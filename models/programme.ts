import type { Programme } from '../src/domain/programmes/programme.ts';
import {
  boolean,
  collection,
  decimal,
  instant,
  integer,
  listOf,
  nullable,
  paise,
  person,
  subdocument,
  text,
  type WithId,
} from './fields.ts';

export const activityRuleFields = {
  sharePercent: nullable(decimal),
  fixedAmountPaise: nullable(paise),
  capPaise: nullable(paise),
  needsReceipts: boolean,
};

export const programmeSchema = collection<WithId<Programme>>('programmes', {
  programmeCode: text,
  name: text,
  budgetCode: text,
  from: text,
  to: text,
  teams: listOf(subdocument({ region: nullable(text), ownerEmail: text, departmentLeadEmail: text })),
  activities: listOf(subdocument({ activityType: text, ...activityRuleFields })),
  categories: nullable(listOf(text)),
  claimWithinDays: nullable(integer),
  allocationRequired: boolean,
  templateCode: text,
  tiers: listOf(subdocument({ overPaise: paise, percent: decimal })),
  version: integer,
  savedAt: instant,
  savedBy: nullable(person),
});
