import type { Document } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { STEP_ACTIONS, type TaskKind } from '../../../models/vocabulary.ts';
import type { Actor } from '../../domain/access/actor.ts';
import { actingIds } from '../../domain/access/outlets.ts';
import { isLimited } from '../../domain/access/reach.ts';
import { addDays, DAY_MS, dayOf, endOfDay } from '../../domain/calendar/days.ts';
import { INVOICE_DAYS, LEVEL_TASKS, type OpenTask, type TaskPosition } from '../../domain/tasks/task.ts';
import { currentLevelOf } from '../../domain/workflows/workflow.ts';
import type { Config } from '../../platform/config.ts';
import type { Db } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';
import { IS_AWAITED } from '../recoveries/recoveries.ts';
import { facets } from '../requests/facets.ts';
import { barredFacet } from '../settlement/facets.ts';
import { isFitFilter } from '../workflows/inbox.ts';

/** One kind of task, which can be counted and read in order. */
export interface TaskSource {
  count: () => Promise<number>;
  next: (after: TaskPosition, limit: number) => Promise<OpenTask[]>;
}

const laterThan = (field: string, value: unknown, id: string): Document => ({
  [field]: { $gte: value },
  $or: [{ [field]: { $gt: value } }, { _id: { $gt: id } }],
});

export function levelTasks(db: Db, actor: Actor, kind?: TaskKind): TaskSource {
  const stepActions = STEP_ACTIONS.filter((action) => LEVEL_TASKS[action] === kind);
  const filter = {
    ...(kind && { approvalLevels: { $elemMatch: { status: 'PENDING', stepAction: { $in: stepActions } } } }),
    facets: anyOf(facets('pending', [...actingIds(actor), ...actor.coveringFor])),
    status: 'PENDING' as const,
    ...isFitFilter(actor),
  };
  return {
    count: () => db.workflows.countDocuments(filter, { hint: 'facets' }),
    next: async ({ dueAt, id }, limit) => {
      const workflows = await db.workflows
        .find({ ...filter, ...laterThan('dueAt', dueAt, id) }, null, {
          hint: 'facets',
          sort: { dueAt: 1, _id: 1 },
          limit,
        })
        .lean();
      return workflows.map((workflow) => ({
        kind: LEVEL_TASKS[currentLevelOf(workflow)?.stepAction ?? 'NONE'],
        requestId: workflow._id,
        runId: null,
        number: workflow.requestNumber,
        title: workflow.title,
        dueAt: workflow.dueAt ?? dueAt,
      }));
    },
  };
}

export function recoveryTasks(db: Db, actor: Actor): TaskSource {
  const filter = {
    $and: [IS_AWAITED, { 'awaited.askerId': { $ne: actor.userId } }],
    ...(isLimited(actor) && { region: { $in: actor.regions } }),
  };
  return {
    count: () => db.driver.recoveries.countDocuments(filter, { hint: 'awaited' }),
    next: async ({ dueAt, id }, limit) => {
      const recoveries = await db.driver.recoveries
        .find(
          { ...filter, ...laterThan('awaited.dueAt', dueAt, id) },
          { hint: 'awaited', sort: { 'awaited.dueAt': 1, _id: 1 }, limit },
        )
        .toArray();
      return recoveries.map(({ recoveryId, recoveryNumber, requestId, asked, waiver, awaited }) => ({
        kind: 'APPROVE_RECOVERY',
        requestId,
        runId: null,
        recoveryId,
        number: recoveryNumber,
        title: waiver ? 'Waiver of a recovery' : 'Recovery',
        askedForPaise: (waiver ?? asked).amountPaise,
        dueAt: awaited?.dueAt ?? dueAt,
      }));
    },
  };
}

interface ClaimTasks {
  kind: TaskKind;
  filter: Document;
  index: string;
  /** The field that orders them, and the conditions on it for those after a position. */
  field: string;
  after: (position: TaskPosition) => Document;
  dueAtOf: (claim: ClaimDocument) => Date;
}

const claimTasks = (
  db: Db,
  { kind, filter, index: hint, field, after, dueAtOf }: ClaimTasks,
): TaskSource => ({
  count: () => db.claims.countDocuments(filter, { hint }),
  next: async (position, limit) => {
    const claims = await db.claims
      .find(
        { ...filter, ...after(position) },
        { requestNumber: 1, title: 1, [field]: 1 },
        { hint, sort: { [field]: 1, _id: 1 }, limit },
      )
      .lean<ClaimDocument[]>();

    return claims.map((claim) => ({
      kind,
      requestId: claim._id,
      runId: null,
      number: claim.requestNumber,
      title: claim.title,
      dueAt: dueAtOf(claim),
    }));
  },
});

const INVOICE_MS = INVOICE_DAYS * DAY_MS;

export const invoiceTasks = (db: Db, dealerIds: string[]): TaskSource =>
  claimTasks(db, {
    kind: 'SEND_INVOICE',
    filter: {
      facets: anyOf(facets('viewer', dealerIds)),
      status: 'APPROVED',
      'dealer.userId': anyOf(dealerIds),
      settlementState: 'AWAITING_INVOICE',
    },
    index: 'facets',
    field: 'decidedAt',
    after: ({ dueAt, id }) => laterThan('decidedAt', new Date(dueAt.getTime() - INVOICE_MS), id),
    dueAtOf: ({ decidedAt }) => new Date((decidedAt?.getTime() ?? 0) + INVOICE_MS),
  });

/** A task for a day is due in that day's last millisecond. */
export const dueOn = (day: string, zone: string): Date => new Date(endOfDay(day, zone).getTime() - 1);

export const settlementTasks = (
  db: Db,
  actor: Actor,
  { TIME_ZONE, PAYMENT_TERMS_DAYS }: Config,
  heldDealerIds: string[],
): TaskSource =>
  claimTasks(db, {
    kind: 'SETTLE',
    filter: {
      settlementState: 'AWAITING_CREDIT_NOTE',
      'payment.status': { $ne: 'PENDING' },
      facets: { $ne: barredFacet(actor.userId) },
      ...(heldDealerIds.length > 0 && { 'dealer.userId': { $nin: heldDealerIds } }),
      ...(isLimited(actor) && { 'dealer.region': anyOf(actor.regions) }),
    },
    index: 'unpaid',
    field: 'invoice.invoiceDate',
    after: ({ dueAt, id }) => {
      const day = dayOf(dueAt, TIME_ZONE);
      return laterThan(
        'invoice.invoiceDate',
        addDays(day, -PAYMENT_TERMS_DAYS),
        dueAt < dueOn(day, TIME_ZONE) ? '' : id,
      );
    },
    dueAtOf: ({ invoice }) => dueOn(addDays(invoice?.invoiceDate ?? '', PAYMENT_TERMS_DAYS), TIME_ZONE),
  });
