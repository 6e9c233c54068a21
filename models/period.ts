import type { Day } from '../src/domain/calendar/days.ts';
import type { BookedAccrual } from '../src/domain/periods/accruals.ts';
import type { PeriodChange } from '../src/domain/periods/period.ts';
import {
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  signatureFields,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { PERIOD_CHANGE_KINDS } from './vocabulary.ts';

export interface PeriodChangeDocument extends WithId<PeriodChange> {
  /** How many vouchers each day of a close had when it finished. `verify` counts them again. */
  voucherCounts: { day: Day; vouchers: number }[];
}

/** Every close and reopening. An id is the sequence with leading zeros, so the last id is the newest. */
export const periodChangeSchema = collection<PeriodChangeDocument>('period_changes', {
  sequence: integer,
  kind: oneOf(PERIOD_CHANGE_KINDS),
  ...signatureFields,
  earlierThrough: nullable(text),
  through: nullable(text),
  reason: nullable(text),
  accrualDays: listOf(text),
  progress: nullable(subdocument({ day: text, lastRequestId: nullable(text) })),
  finishedAt: nullable(instant),
  accruals: integer,
  accruedPaise: paise,
  voucherCounts: listOf(subdocument({ day: text, vouchers: integer })),
});

/** Each gate has a copy of the newest change's `through`. `src/store/periods/gates.ts` says why there are several. */
export const bookingGateSchema = collection<WithId<{ closedThrough?: Day | null; writes: number }>>(
  'booking_gates',
  {
    closedThrough: nullable(text),
    writes: integer,
  },
);

/** What closes have accrued. It needs no index, because an id is the day, a space and the claim's id. */
export const accrualSchema = collection<WithId<BookedAccrual>>('accruals', {
  asOf: text,
  requestId: text,
  requestNumber: text,
  dealer: subdocument({ userId: text, code: text, name: text }),
  budgetCode: nullable(text),
  approvedOn: text,
  amountPaise: paise,
  bookings: integer,
});
