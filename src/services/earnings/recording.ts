// The steps that a call with purchases and a sales register share.
import type { Reach } from '../../domain/access/reach.ts';
import type { AuditEvent } from '../../domain/audit-log/audit-entry.ts';
import { noEarnings, withPurchases, type Earnings } from '../../domain/earnings/earnings.ts';
import {
  purchaseKey,
  sortPurchases,
  type EarningProgramme,
  type GivenPurchase,
  type PurchaseAction,
  type Sorted,
} from '../../domain/earnings/purchase.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import { formatPaise } from '../../domain/money.ts';
import { personOf, type User } from '../../domain/people/user.ts';
import type { Programme } from '../../domain/programmes/programme.ts';
import {
  conflict,
  inRowOrder,
  notFound,
  refuse,
  refuseIfInvalid,
  type FieldError,
} from '../../domain/refusal.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { findEarnings } from '../../store/earnings/earnings.ts';
import { findPurchases, insertPurchases, voidPurchases } from '../../store/earnings/purchases.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { findProgramme } from '../../store/programmes/programmes.ts';
import type { ActingContext } from '../audit-log/audit-log.ts';
import { today, type AppContext } from '../context.ts';
import type { FileNotes, UploadNotes } from '../imports/uploads.ts';
import type { DealerEffect, Effects } from './effects.ts';
import { planGrants, saveGrants, withBudget, type GrantPlan } from './grants.ts';
import { tellIfRunningOut } from './running-out.ts';

/** What is to be done with some purchases, and the regions of whoever asks for it. */
export interface PurchasesCommand {
  programmeCode: string;
  action: PurchaseAction;
  reason: string | null;
  reach: Reach;
}

/** `changed` and `unchanged` count purchases, while `changes` lists dealers. */
export type PurchasesReport = Effects & Omit<UploadNotes<DealerEffect>, 'columns'> & Partial<FileNotes>;

export function assertHasTiers({ programmeCode, tiers }: Programme): void {
  if (tiers.length === 0)
    refuse(
      conflict(
        'UNFIT_PROGRAMME',
        `${programmeCode} has no tiers, so purchases earn nothing in it. Add a tier first.`,
      ),
    );
}

export async function loadEarningProgramme(
  db: Db,
  programmeCode: string,
  session: Tx,
): Promise<EarningProgramme> {
  const programme = (await findProgramme(db, programmeCode, session)) ?? refuse(notFound('programme'));
  assertHasTiers(programme);
  return withBudget(db, programme, session);
}

export function refuseErrors(errors: FieldError[]): void {
  refuseIfInvalid(inRowOrder(errors));
}

/** Some entries after their check, with the stored earnings of each dealer that they name. */
export interface Checked extends Sorted {
  earningsByCode: Map<string, Earnings>;
}

/** The entries must hold no purchase twice. */
export async function checkPurchases(
  context: AppContext,
  earning: EarningProgramme,
  { programmeCode, action, reach }: PurchasesCommand,
  entries: GivenPurchase[],
  session: Tx,
): Promise<Checked> {
  const { db } = context;
  const codeOf = ({ employeeId }: User): string => employeeId ?? '';
  const dealers = await findUsersBy(
    db,
    'employeeId',
    unique(entries.map(({ dealerCode }) => dealerCode)),
    session,
  );
  const dealersByCode = new Map(dealers.map((dealer) => [codeOf(dealer), dealer]));
  const whose = dealers.map(({ userId }) => ({ programmeCode, dealerId: userId }));
  const stored = new Map(
    (await findEarnings(db, whose, session)).map((earnings) => [earnings.dealerId, earnings]),
  );
  const keys = entries.map(({ dealerCode, reference }) =>
    purchaseKey(programmeCode, dealersByCode.get(dealerCode)?.userId ?? '', reference),
  );
  const sorted = sortPurchases(entries, action, {
    ...earning,
    dealersByCode,
    earnerIds: new Set(stored.keys()),
    purchasesByKey: await findPurchases(db, keys, session),
    reach,
    today: today(context),
  });
  const earningsOf = ({ userId }: User): Earnings => stored.get(userId) ?? noEarnings(programmeCode, userId);
  return {
    ...sorted,
    earningsByCode: new Map(dealers.map((dealer) => [codeOf(dealer), earningsOf(dealer)])),
  };
}

export function planPurchases(
  context: AppContext,
  earning: EarningProgramme,
  action: PurchaseAction,
  { accepted, earningsByCode }: Checked,
  session: Tx,
): Promise<GrantPlan> {
  const earned = [...groupBy(accepted, ({ dealerCode }) => dealerCode)].flatMap(([dealerCode, own]) => {
    const before = earningsByCode.get(dealerCode);
    return before ? { before, after: withPurchases(before, own, action, earning.programme.tiers) } : [];
  });
  return planGrants(context, earning, earned, session);
}

export async function savePurchases(
  context: ActingContext,
  { programmeCode, action, reason }: PurchasesCommand,
  { accepted, earningsByCode }: Checked,
  plan: GrantPlan,
  session: Tx,
): Promise<void> {
  const { db, actor } = context;
  if (accepted.length === 0) return;
  const [at, by] = [context.now(), actor ? personOf(actor) : null];
  const cause = `Purchases were ${action === 'VOID' ? 'voided' : 'recorded'} under ${programmeCode}.`;
  await tellIfRunningOut(context, plan, session);
  await saveGrants(context, plan, reason === null ? cause : `${cause} ${reason}`, session);
  const purchases = accepted.map(({ dealerCode, reference, date, amount }) => ({
    programmeCode,
    dealerId: earningsByCode.get(dealerCode)?.dealerId ?? '',
    reference,
    date,
    amountPaise: amount,
    recordedAt: at,
    recordedBy: by,
    voided: null,
  }));
  if (action === 'RECORD') return insertPurchases(db, purchases, session);
  const keys = purchases.map(({ dealerId, reference }) => purchaseKey(programmeCode, dealerId, reference));
  await voidPurchases(db, keys, { at, by, reason }, session);
}

/** The audit log gets the sums. Each purchase itself says who recorded or voided it, and when. */
export const auditEventOf = (
  { programmeCode, name }: Programme,
  { action, reason }: PurchasesCommand,
  purchases: number,
  effects: Effects,
): AuditEvent => ({
  subject: 'PURCHASES',
  subjectId: programmeCode,
  label: name,
  action: action === 'VOID' ? 'REMOVED' : 'CREATED',
  before: null,
  after: {
    purchases,
    dealers: effects.dealers,
    bought: formatPaise(effects.boughtPaise),
    returned: formatPaise(effects.returnedPaise),
    earned: formatPaise(effects.earnedPaise),
    granted: formatPaise(effects.grantedPaise),
    reason,
  },
});
