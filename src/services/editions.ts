// An edition is the number in an `ETag`. A command that is sent with `If-Match` is refused unless the thing that it
// changes still has that edition, so nobody overwrites a change that they have not seen.
import { createHash } from 'node:crypto';
import type { BankLayout } from '../domain/banks/layout.ts';
import type { Budget } from '../domain/budgets/budget.ts';
import type { WorkingHours } from '../domain/calendar/working-time.ts';
import type { Company } from '../domain/company/company.ts';
import type { GstReturn } from '../domain/gst-returns/gst-return.ts';
import type { CompanyAccounts } from '../domain/journal/accounts.ts';
import type { DealerLedger } from '../domain/journal/dealer-ledger.ts';
import type { DealerHold } from '../domain/payments/dealer-hold.ts';
import type { Payee } from '../domain/payments/payee.ts';
import type { Payment } from '../domain/payments/payment.ts';
import type { Run } from '../domain/payments/run.ts';
import type { User } from '../domain/people/user.ts';
import type { PeriodChange } from '../domain/periods/period.ts';
import type { Programme } from '../domain/programmes/programme.ts';
import type { Recovery } from '../domain/recoveries/recovery.ts';
import { refuse } from '../domain/refusal.ts';
import type { ScheduledReport } from '../domain/reports/report.ts';
import type { Taxpayer } from '../domain/tax/taxpayer.ts';
import type { TdsRules } from '../domain/tax/tds.ts';
import type { Template } from '../domain/workflows/template.ts';
import { canonicalJson } from '../platform/canonical.ts';
import type { Call } from './context.ts';

/** Gives an edition to what has no counter of its own. It is never 0, which stands for a thing that does not exist yet. */
export function hashedEdition(facts: Iterable<unknown>): number {
  const hash = createHash('sha256');
  for (const fact of facts) hash.update(`${canonicalJson(fact)}\n`);
  return 1 + hash.digest().readUIntBE(0, 6);
}

const hashOf =
  <T>(...fields: (keyof T)[]) =>
  (value: T): number =>
    hashedEdition(fields.map((field) => value[field]));

export interface Editable<T> {
  /** What a refusal calls it. */
  name: string;
  editionOf: (value: T) => number;
}

const editable = <T>(name: string, editionOf: (value: T) => number): Editable<T> => ({ name, editionOf });

const DEALER_FACTS = [
  'email',
  'displayName',
  'isActive',
  'region',
  'state',
  'city',
  'phone',
  'gstin',
  'vendorCode',
  'gstRegistration',
] as const;

const TDS_FACTS = [
  'rate',
  'individualRate',
  'noPanRate',
  'singleOverPaise',
  'yearOverPaise',
  'section',
  'paymentCode',
  'individualPaymentCode',
] as const;

export const EDITABLE = {
  programme: editable<Programme>('This programme', ({ version }) => version),
  template: editable<Template>('This template', ({ version }) => version),
  calendar: editable('The calendar', hashOf<WorkingHours>('workingDays', 'start', 'end', 'holidays')),
  company: editable('The company', hashOf<Company>('name', 'registrations')),
  gstReturn: editable('This GST return', hashOf<GstReturn>('digest')),
  ledger: editable("This dealer's ledger", hashOf<DealerLedger>('code', 'name')),
  periods: editable<PeriodChange | null>('The last closed day', (latest) => latest?.sequence ?? 0),
  // What claims reserve and spend is left out, or a budget in use could never be edited.
  budget: editable(
    'This budget',
    hashOf<Budget>('name', 'region', 'from', 'to', 'expiresOn', 'amountPaise', 'allocatedPaise', 'isClosed'),
  ),
  tds: editable<TdsRules | null>('The TDS setting', (rules) =>
    hashedEdition(TDS_FACTS.map((fact) => rules?.[fact])),
  ),
  accounts: editable("The setting of the company's accounts", hashOf<CompanyAccounts>('bank', 'names')),
  bankLayout: editable<BankLayout | undefined>('This bank layout', (layout) =>
    layout ? hashedEdition([{ ...layout, saved: null }]) : 0,
  ),
  payee: editable<Payee | undefined>("This dealer's bank account or PAN", (payee) =>
    payee ? hashedEdition([payee.account, payee.pan]) : 0,
  ),
  hold: editable<DealerHold | null>("This dealer's hold", (hold) =>
    hold ? hashedEdition([hold.reason, hold.by.userId, hold.at.getTime()]) : 0,
  ),
  // What invoices have used of each limit is left out.
  certificates: editable<Pick<Taxpayer, 'pan' | 'certificates'>>(
    "This dealer's PAN or list of certificates",
    ({ pan, certificates }) =>
      hashedEdition([
        pan,
        ...certificates.map(({ number, ratePercent, limitPaise, from, to }) => [
          number,
          ratePercent,
          limitPaise,
          from,
          to,
        ]),
      ]),
  ),
  // What signing in and out records is left out.
  user: editable(
    'This user',
    hashOf<User>(
      'email',
      'displayName',
      'role',
      'regions',
      'isActive',
      'designation',
      'department',
      'employeeId',
      'managerEmail',
      'mailPreference',
    ),
  ),
  // The bank account has an edition of its own.
  dealer: editable<User>('This dealer', (dealer) =>
    hashedEdition(DEALER_FACTS.map((field) => dealer[field] ?? null)),
  ),
  // What its sendings record is left out.
  report: editable(
    'This report',
    hashOf<ScheduledReport>('name', 'source', 'query', 'period', 'format', 'cron', 'recipientIds', 'ownerId'),
  ),
  payment: editable('This payment', hashOf<Payment>('status', 'isApproved', 'reference', 'date')),
  recovery: editable<Recovery>('This recovery', ({ version }) => version),
  // Every step of its making saves a run, and it could not be cancelled meanwhile if those counted.
  run: editable<Run>('This payment run', ({ status, version }) => (status === 'PREPARING' ? 1 : version)),
};

type Accepting = Pick<Call, 'editions'>;

function assertAnyAccepted({ editions }: Accepting, present: number[], message: string): void {
  if (editions && !present.some((edition) => editions.includes(edition)))
    refuse({ kind: 'STALE', code: 'STALE_EDITION', message });
}

/** `value` must have been read in the transaction that changes it. */
export function assertUnchanged<T>(call: Accepting, { name, editionOf }: Editable<T>, value: T): void {
  const message = `${name} has changed since you opened it, so nothing was saved. Look at it again first.`;
  assertAnyAccepted(call, [editionOf(value)], message);
}

/** For a command that has a dry run. Its `If-Match` may name the edition of that plan, or of the thing itself. */
export function assertSamePlanOrUnchanged<T>(
  call: Accepting,
  planEdition: number,
  thing: Editable<T>,
  value: T,
): void {
  if (!call.editions?.includes(planEdition)) assertUnchanged(call, thing, value);
}

/**
 * Ties the load of a file to its dry run, whose edition stands for the planned changes. `editions` holds that of the
 * plan as it is now, and that of the thing which the file is loaded into, if there is one.
 */
export function assertAsPreviewed(call: Accepting, ...editions: number[]): void {
  const message =
    'This file would now make other changes than its preview showed, so nothing was loaded. Preview it again.';
  assertAnyAccepted(call, editions, message);
}
