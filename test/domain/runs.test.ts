import { expect } from 'chai';
import { LIMITS } from '../../src/domain/limits.ts';
import { MAX_PAISE } from '../../src/domain/money.ts';
import { isInDraft } from '../../src/domain/payments/payment.ts';
import { onCancelled } from '../../src/domain/payments/progress.ts';
import {
  afterLastStep,
  approveRun,
  batchesOfRun,
  cancelRun,
  checkIsNearToday,
  STEP_CLAIMS,
} from '../../src/domain/payments/run.ts';
import {
  account,
  approvedForBank,
  drafted,
  invoiced,
  prepare,
  runOf,
  signed,
  TODAY,
} from '../support/payments.ts';
import { PEOPLE, whyRefused } from '../support/pure.ts';

const stateOf = ({ status, isBusy }) => `${status}${isBusy ? ', busy' : ''}`;

describe('a run', () => {
  it('is busy after each decision, until its last step', () => {
    const draft = afterLastStep({ ...runOf(), payments: 1 });
    const approved = approveRun(draft, PEOPLE.finance, [], account, new Date(0));
    const cancelled = [runOf(), draft].map((run) => cancelRun(run, signed('manager'), 'Why'));
    expect(
      [runOf(), draft, approved, afterLastStep(approved), ...cancelled, afterLastStep(cancelled[0])].map(
        stateOf,
      ),
    ).to.deep.equal([
      'PREPARING, busy',
      'DRAFT',
      'APPLYING, busy',
      'APPROVED',
      'CANCELLED, busy',
      'CANCELLED, busy',
      'CANCELLED',
    ]);
    expect(approved).to.deep.include({
      approved: signed('finance'),
      cancelled: null,
      companyAccount: account,
    });
    expect(cancelled[1].cancelled).to.deep.equal({ ...signed('manager'), reason: 'Why' });
  });

  it('may be dated up to a year ago, and not far ahead', () => {
    const isTaken = (day) => checkIsNearToday(day, 'date', TODAY) === null;
    expect(['2026-01-03', '2026-01-04', TODAY, '2037-01-04'].map(isTaken)).to.deep.equal([
      false,
      true,
      true,
      false,
    ]);
  });

  it('fills its last step first, and holds no more than the largest amount', () => {
    const claim = (dealerId, totalPaise = 1) => ({ requestId: `of ${dealerId}`, dealerId, totalPaise });
    const full = (dealerId) => Array(STEP_CLAIMS).fill(claim(dealerId));
    expect(batchesOfRun([...full('a'), ...full('b'), claim('c'), claim('d')]).at(-1)).to.deep.equal([
      'of c',
      'of d',
    ]);
    expect(batchesOfRun([claim('a', MAX_PAISE)])).to.deep.equal([['of a']]);
    expect(whyRefused(() => batchesOfRun([claim('a', MAX_PAISE), claim('b')]))).to.equal(
      'CONFLICT LIMIT_REACHED',
    );
  });

  it('holds the claims that do not fit in a payment, and makes none for a dealer whose claims are all held', () => {
    const { run, held } = prepare(Array(LIMITS.claimsInPayment + 1).fill(invoiced()));
    expect(run).to.include({ claims: LIMITS.claimsInPayment, held: 1 });
    expect(held[0].holds.map(({ reason }) => reason)).to.deep.equal(['PAYMENT_FULL']);
    expect(prepare([invoiced()], {}, { payee: null }).run).to.include({ payments: 0, held: 1 });
  });

  it('is hidden from the dealer as a draft, and frees its claims when it is cancelled', () => {
    const story = invoiced();
    const payment = drafted([story]);
    const change = onCancelled(payment, { ...signed('manager'), reason: 'Why' });
    const { claim, events } = change.changeClaim(story.request);
    expect(claim.payment).to.equal(null);
    expect(events[0]).to.include({ type: 'PAYMENT_CANCELLED', staffOnly: true, remarks: 'Why' });
    expect([payment, change.payment, approvedForBank([invoiced()])].map(isInDraft)).to.deep.equal([
      true,
      false,
      false,
    ]);
  });
});
