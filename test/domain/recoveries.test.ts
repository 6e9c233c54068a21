import { expect } from 'chai';
import { auditRecoveries } from '../../src/domain/audit/recovery-controls.ts';
import { LIMITS } from '../../src/domain/limits.ts';
import { preparePayments } from '../../src/domain/payments/prepare.ts';
import * as progress from '../../src/domain/payments/progress.ts';
import { takeOut } from '../../src/domain/payments/taking-out.ts';
import * as commands from '../../src/domain/recoveries/commands.ts';
import { followPayment } from '../../src/domain/recoveries/netting.ts';
import { freeOf, outstandingOf } from '../../src/domain/recoveries/recovery.ts';
import { account, linesOf, NOTE, onResult, runOf, signed, TODAY } from '../support/payments.ts';
import { as, commandContextOf, PEOPLE, whyRefused } from '../support/pure.ts';
import { approvedClaim } from '../support/story.ts';

const reason = 'A forged bill';
const by = (who) => commandContextOf(PEOPLE[who] ?? who, new Date(`${TODAY}T06:00Z`));
const untaxed = (paise, requestNumber) =>
  approvedClaim(paise, paise, { requestNumber }).do('recordInvoice', 'dealer', {
    invoiceNumber: requestNumber,
    gstRate: 0,
  });
const paid = (paise = 1_000) => untaxed(paise, 'REQ-1').do('recordCreditNote', 'manager');

/** Has the story follow a command, and gives the state for the next one. */
function kept(story, { claim, events, recovery, vouchers }) {
  story.accept({ request: { ...story.request, claim }, events });
  return { ...story.request, recovery, vouchers };
}

const asked = (story, amount) =>
  kept(story, commands.requestRecovery(story.request, { amount, reason }, by('manager')));
const approved = (story, amount) =>
  kept(story, commands.approveRecovery(asked(story, amount), by('finance')));

function prepared(stories, recoveries, run = runOf()) {
  const claims = stories.map(({ request }) => ({ ...request, flags: [] }));
  const dealer = { dealer: PEOPLE.dealer, payee: { account }, claims, recoveries };
  const made = preparePayments(run, [dealer], () => 'a-b');
  return { run: made.run, payment: made.payments[0] };
}

describe('a recovery', () => {
  it('takes back at most what was paid without GST, counting those that only wait', () => {
    const story = paid();
    const ask = (amount) => whyRefused(() => asked(story, amount));
    expect(ask(1_001)).to.include('AMOUNT_EXCEEDED');
    const first = asked(story, 600);
    expect(ask(401)).to.include('AMOUNT_EXCEEDED');
    kept(story, commands.cancelRecovery(first, reason, by('manager')));
    expect(asked(story, 1_000).recovery.recoveryNumber).to.equal('REC-REQ-1-2');
    expect(whyRefused(() => asked(untaxed(5, 'REQ-2'), 1))).to.include('WRONG_SETTLEMENT_STATE');
  });

  it('has a limit on one claim', () => {
    const story = paid();
    for (let count = 0; count < LIMITS.recoveriesOfClaim; count++) asked(story, 1);
    expect(whyRefused(() => asked(story, 1))).to.include('LIMIT_REACHED');
  });

  it("is not stopped on the word of the claim's initiator", () => {
    const initiator = as('asha', { role: 'MANAGEMENT' });
    const story = paid();
    const state = asked(story, 100);
    expect(whyRefused(() => commands.cancelRecovery(state, reason, by(initiator)))).to.include(
      'SEPARATION_OF_DUTIES',
    );
    const open = kept(story, commands.approveRecovery(state, by(initiator)));
    const repay = () => commands.recordRepayment(open, { date: TODAY, reference: 'U1' }, by(initiator));
    expect(whyRefused(repay)).to.include('SEPARATION_OF_DUTIES');
  });

  it('is not approved once its claim is unpaid again, and then keeps the invoice from being voided', () => {
    const story = paid();
    const { recovery } = asked(story, 100);
    approved(story, 50);
    story.do('voidCreditNote', 'manager');
    const approve = () => commands.approveRecovery({ ...story.request, recovery }, by('finance'));
    expect(whyRefused(approve)).to.include('WRONG_SETTLEMENT_STATE');
    expect(story.refuses('voidInvoice', 'dealer')).to.include('HAS_RECOVERY');
  });

  it('is netted oldest first and invoice by invoice, and a voided note gives back only its own part', () => {
    const story = paid();
    const recoveries = [approved(story, 150).recovery, approved(story, 100).recovery];
    const claims = [untaxed(200, 'REQ-2'), untaxed(300, 'REQ-3')];
    const { run, payment } = prepared(claims, recoveries, runOf({ method: 'CREDIT_NOTE' }));
    expect(run).to.include({ grossPaise: 500, recoveredPaise: 250, netPaise: 250 });
    const second = followPayment(recoveries[1], payment).recovery;
    expect([outstandingOf(second), freeOf(second)]).to.eql([100, 0]);

    const issued = progress.onApprovedAsCreditNote(payment, signed('finance'), NOTE).payment;
    const closed = followPayment(second, issued).recovery;
    expect(closed.status).to.equal('CLOSED');
    expect(followPayment(closed, issued)).to.eql({ recovery: closed, events: [] });
    const voided = progress.onCreditNoteVoided(issued, claims[1].workflow.requestId, TODAY);
    expect(voided.vouchers.map(linesOf)).to.eql([`PAY-RUN-1-1-R1, ${TODAY}, dealer -250, creditNotes 250`]);
    expect(outstandingOf(followPayment(closed, voided.payment).recovery)).to.equal(50);
  });

  it('is given back by a payment that fails at the bank, or that a hold takes out of its run', () => {
    const { recovery } = approved(paid(), 150);
    const { run, payment } = prepared([untaxed(200, 'REQ-2')], [recovery]);
    const pending = followPayment(recovery, payment).recovery;
    const failed = onResult(progress.onApprovedForBank(payment, signed('finance')).payment, 'FAILED').payment;
    const out = takeOut(run, payment, { ...signed('finance'), reason });
    for (const ended of [failed, out.change.payment])
      expect(followPayment(pending, ended)).to.eql({ recovery, events: [] });
    expect(out.run).to.include({ payments: 0, held: 1, recoveredPaise: 0, netPaise: 0 });
    // A run that is still being prepared does not give the payment's number again.
    expect(prepared([untaxed(200, 'REQ-3')], [], out.run).payment.paymentNumber).to.equal('RUN-1-2');
  });

  it('is judged by the audit from its trail alone', () => {
    const story = paid();
    approved(story, 600);
    const [approval, request] = [story.trail.at(-1), story.trail.at(-2)];
    const judged = (...tail) =>
      auditRecoveries([...story.trail.slice(0, -2), ...tail], 1_000).map(({ message }) => message);
    expect(judged(request, approval)).to.eql([]);
    expect(judged(request, { ...approval, actor: request.actor }).join()).to.include('the one who asked');
    expect(judged(approval).join()).to.include('nobody had asked');
    expect(judged(request, approval, request, approval).join()).to.include('more was recovered');
    expect(judged(request, { ...request, type: 'PAYMENT_FAILED' }, approval).join()).to.include(
      'had not been paid',
    );
    const [netted, repaid] = ['RECOVERY_NETTED', 'RECOVERY_REPAID'].map((type) => ({ ...approval, type }));
    expect(judged(request, approval, netted, repaid).join()).to.include('than the dealer owed');
  });
});
