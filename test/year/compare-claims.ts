// Compares claims with the model, as commands answer with them and as a client keeps them from the change feed.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'chai';
import { eventually } from '../support/client.ts';
import { inRupees, rupees } from './money.ts';
import { expectSameRows } from './rows.ts';

const shownRow = ({ requestId, dealer, workflow, budgetTracking, settlementState, invoice, payment }) => ({
  ...{ requestId, dealerCode: dealer.code, dealerName: dealer.name, region: dealer.region },
  ...{ status: workflow.status, ...budgetTracking, settlementState },
  invoice: invoice && [invoice.invoiceNumber, invoice.bookedOn, invoice.totalAmount, invoice.tdsAmount],
  payment: payment && payment.status !== 'FAILED' ? [payment.status, payment.date] : null,
});

const modelledRow = ({ requestId, dealer, region, status, figures, settlementState, invoice, payment }) => ({
  ...{ requestId, dealerCode: dealer.code, dealerName: dealer.name, region },
  ...{ status, ...inRupees(figures), settlementState },
  invoice: invoice && [
    invoice.number,
    invoice.bookedOn,
    rupees(invoice.totalAmount),
    rupees(invoice.tdsAmount),
  ],
  payment: payment && payment.method !== 'HAND' ? [payment.status, payment.date] : null,
});

export const compareClaim = (answer, claim) =>
  expectSameRows('claim', [shownRow(answer)], [modelledRow(claim)]);

/** The client never lists claims. It reads one only when the feed names it. */
async function followFeed({ controller, copy }) {
  for (let hasMore = true; hasMore;) {
    const { data, page } = await controller.page(
      `/changes?limit=200${copy.cursor ? `&cursor=${copy.cursor}` : ''}`,
    );
    for (const requestId of new Set(data.map((change) => change.requestId)))
      copy.claims.set(requestId, await controller.get(`/dealer-claims/${requestId}`));
    copy.changes.push(...data);
    [copy.cursor, hasMore] = [page.nextCursor, page.hasMore];
  }
}

/** The events of which each gives one change of that type. */
const EVENTS_OF_TYPE = {
  REQUEST_APPROVED: ['claim approved'],
  REQUEST_REJECTED: ['claim rejected'],
  REQUEST_CANCELLED: ['claim cancelled', 'claim withdrawn'],
  CLAIM_WITHDRAWN: ['claim withdrawn'],
  INVOICE_RECORDED: ['invoice'],
  INVOICE_VOIDED: ['invoice voided'],
  CREDIT_NOTE_VOIDED: ['credit note by hand voided', "run's credit note voided"],
  RECOVERY_APPROVED: ['recovery'],
  RECOVERY_REPAID: ['repayment'],
  WAIVER_APPROVED: ['waiver'],
};

export const compareCopy = (year) =>
  eventually(async () => {
    const { copy, claims, events } = year;
    await followFeed(year);
    expectSameRows("the client's copy", [...copy.claims.values()].map(shownRow), claims.map(modelledRow));
    for (const [type, names] of Object.entries(EVENTS_OF_TYPE))
      expect(copy.changes.filter((change) => change.type === type).length, `${type} in the feed`).to.equal(
        names.reduce((sum, name) => sum + (events[name] ?? 0), 0),
      );
  });

const manual = readFileSync(new URL('../../docs/changes.md', import.meta.url), 'utf8');
/** The fields of which the manual says that they can differ without a change. */
const WORKED_OUT = /can differ without a change: (.*)/.exec(manual)[1].match(/(?<=`)\w+(?=`)/g);

const withoutWorkedOut = (claim) =>
  JSON.parse(JSON.stringify(claim, (field, value) => (WORKED_OUT.includes(field) ? undefined : value)));

/** Finds a change to any field that the feed did not announce. */
export async function compareCopyInFull(year, claims) {
  await compareCopy(year);
  for (const { requestId } of claims)
    await eventually(async () => {
      const fresh = withoutWorkedOut(await year.controller.get(`/dealer-claims/${requestId}`));
      const kept = () => withoutWorkedOut(year.copy.claims.get(requestId));
      if (!isDeepStrictEqual(kept(), fresh)) await followFeed(year);
      assert.deepEqual(kept(), fresh);
    });
}

/** A claim's next change would hide one that was not announced. So this looks just before and after the step. */
export async function withCopyWatched(year, step) {
  await compareCopy(year);
  await step();
  await compareCopyInFull(
    year,
    year.claims.filter(({ isLive, settledOn }) => isLive && !settledOn),
  );
}

/** The client looks only now and then, so its copy can be right although the feed has lost a change. */
export async function compareFeedWithTrails(year) {
  const named = (id, type) => `${type} ${id}`;
  for (const { requestId } of year.claims)
    await eventually(async () => {
      const trail = await year.controller.all(`/workflows/${requestId}/activities`);
      const seen = () =>
        year.copy.changes
          .filter((change) => change.requestId === requestId && change.type !== 'DETAILS_UPDATED')
          .map(({ changeId, type }) => named(changeId, type));
      if (seen().length < trail.length) await followFeed(year);
      assert.deepEqual(
        seen(),
        trail.map(({ activityId, type }) => named(activityId, type)),
      );
    });
}
