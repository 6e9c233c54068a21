import { expect } from 'chai';
import { auditDocuments } from '../../src/domain/audit/document-controls.ts';
import { auditRequest } from '../../src/domain/audit/request-controls.ts';
import { CLAIM_LEVELS } from '../../src/domain/workflows/template.ts';
import { approvedClaim, named, reportedClaim, Story } from '../support/story.ts';

const [proposal, review, lead, expenses, claimApproval] = CLAIM_LEVELS;

/** Audits a true trail after `forge` has changed it, as if a rule had let something through. */
function auditOf({ trail }, forge, ledger = []) {
  expect(auditRequest(trail, [])).to.deep.equal([]);
  const forged = structuredClone(trail);
  const last = (type) => forged.findLast((entry) => entry.type === type);
  return auditRequest(forge(last, forged) ?? forged, ledger).map(
    ({ control, message }) => `${control} ${message}`,
  );
}

const by = (entry, userId, forId) =>
  void Object.assign(entry, { actor: { userId }, onBehalfOf: forId ? { userId: forId } : null });
const without = (trail, ...entries) => trail.filter((entry) => !entries.includes(entry));
const settled = () => approvedClaim().do('recordInvoice', 'dealer').do('recordCreditNote', 'finance');

describe('the audit of a trail', () => {
  const panelStory = () =>
    new Story({ levels: [proposal, named('lead boss', { quorum: 2 }), expenses, claimApproval] })
      .propose(900)
      .do('approve', 'lead', { cut: { 0: 100 } })
      .do('approve', 'boss', { cut: { 0: 50 } });
  const overrun = () =>
    reportedClaim(400, 2_000, {
      levels: [
        proposal,
        review,
        lead,
        named('boss', { condition: { totalOver: 500 } }),
        expenses,
        claimApproval,
      ],
    }).approve('asha', 'lead', 'boss');
  const buyer = () =>
    new Story({
      isClaim: false,
      levels: [named('extra', { stepAction: 'EXPENSE_CAPTURE' }), named('boss')],
    }).report(640);
  const ofLevel = (trail, levelName) => trail.filter(({ level }) => level?.levelName === levelName);

  for (const [found, story, forge] of [
    ['1 one person voted twice', panelStory, (last) => by(last('LEVEL_APPROVED'), 'lead', 'boss')],
    ['1 the initiator decided', panelStory, (last) => by(last('LEVEL_APPROVED'), 'asha', 'boss')],
    ['1 the dealer decided', approvedClaim, (last) => by(last('LEVEL_APPROVED'), 'dealer', 'asha')],
    ['1 it was approved although', approvedClaim, (last, trail) => without(trail, last('LEVEL_APPROVED'))],
    [
      '1 a level was skipped by',
      () => buyer().do('skip', 'admin'),
      (last) => by(last('LEVEL_SKIPPED'), 'asha'),
    ],
    ['2 it was settled by the only', settled, (last) => by(last('LEVEL_APPROVED'), 'finance', 'asha')],
    ['2 it was settled by someone who', settled, (last) => by(last('INVOICE_RECORDED'), 'finance')],
    [
      '3 the submitter of a form decided',
      () => buyer().approve('boss'),
      (last) => by(last('LEVEL_APPROVED'), 'extra', 'boss'),
    ],
    [
      '3 the submitter of a form skipped',
      () => buyer().do('skip', 'admin'),
      (last) => by(last('LEVEL_SKIPPED'), 'extra'),
    ],
    [
      '4 a line was raised',
      panelStory,
      (last) => void (last('LINES_DECIDED').details.lines[0].after.approvedAmountPaise = 900),
    ],
    [
      '4 a level was left out',
      overrun,
      (last) => void (last('PROPOSAL_SUBMITTED').details.totalAmountPaise = 501),
    ],
    [
      '4 an overrun was approved without',
      overrun,
      (_last, trail) => without(trail, ...ofLevel(trail, 'Overrun Approval')),
    ],
    [
      '4 an overrun passed a threshold',
      overrun,
      (_last, trail) => without(trail, ...ofLevel(trail, 'boss').slice(1)),
    ],
    ['4 the invoice is not', settled, (last) => void last('INVOICE_RECORDED').details.taxableValuePaise++],
    [
      '6 a level was still with',
      () => reportedClaim(1, 2).handOver('lead', 'boss').approve('asha', 'boss'),
      (last) => by(last('LEVEL_APPROVED'), 'lead'),
    ],
    [
      '6 it was closed by',
      () => approvedClaim().handOver('asha', 'boss').do('close', 'boss'),
      (last) => by(last('REQUEST_CLOSED'), 'asha'),
    ],
  ]) {
    it(`finds: ${found}…`, () => expect(auditOf(story(), forge).join('\n')).to.include(found));
  }

  it('finds a budget that was charged another amount, or kept a withdrawn claim', () => {
    const unchanged = () => undefined;
    const spend = (amountPaise) => [{ kind: 'SPEND', amountPaise }];
    expect(auditOf(approvedClaim(), unchanged, spend(100))).to.deep.equal([]);
    expect(auditOf(approvedClaim(), unchanged, spend(101))).to.have.length(1);
    expect(auditOf(approvedClaim().do('withdraw', 'manager'), unchanged, spend(100))).to.have.length(1);
  });

  it('finds a document that stands twice', () => {
    const messagesFor = (...stories) =>
      auditDocuments(new Map(stories.map(({ trail }, index) => [`R${index}`, trail]))).map(
        ({ message }) => message,
      );
    const invoiced = (invoiceNumber, irn) =>
      approvedClaim().do('recordInvoice', 'dealer', { invoiceNumber, irn });
    const credited = (number, date) => invoiced(number).do('recordCreditNote', 'finance', { date });
    expect(messagesFor(invoiced('b-1', 'aa'), invoiced('B-1', 'AA'))).to.deep.equal([
      'its invoice number is also on R0',
      'its IRN is also on R0',
    ]);
    expect(messagesFor(invoiced('B-1').do('voidInvoice', 'dealer'), invoiced('B-1'))).to.deep.equal([]);
    expect(
      messagesFor(credited('1', '2027-01-04'), credited('2', '2027-01-04'), credited('3', '2027-01-05')),
    ).to.deep.equal(['its credit note number is also on R0']);
  });
});
