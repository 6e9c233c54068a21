import { expect } from 'chai';
import { simulate } from './simulate.ts';

describe('random commands by random people', () => {
  it('never break a control, in 3,000 histories', () => {
    // The histories must have reached the corners, or the audit proves little.
    expect([...simulate(3_000, 11).seen]).to.include.members([
      'REQUEST_APPROVED',
      'REQUEST_REJECTED',
      'CLAIM_WITHDRAWN',
      'CREDIT_NOTE_RECORDED',
      'CREDIT_NOTE_VOIDED',
      'LEVEL_SKIPPED',
      'LEVEL_REASSIGNED',
      'APPROVER_REMOVED',
      'LEVEL_APPROVED by cover',
      'LINES_DECIDED by cover',
      'COMPLETION_SUBMITTED by cover',
      'TRANSFER_IN',
      'DEALLOCATE',
      'LAPSE',
      'REFUND',
      'adjust BUDGET_EXCEEDED',
      'allocate BUDGET_CLOSED',
      'a threshold judged again',
      'a new initiator',
      'a revision',
      'an audited charge',
      'an approver with a task',
      'a barred approver',
      'approve SELF_APPROVAL',
      'approve RAISE_AFTER_VOTE',
      'approve BUDGET_EXCEEDED',
      'approve ROLE_REQUIRED',
      'skip SELF_APPROVAL',
      'recordInvoice DUPLICATE_INVOICE',
      'recordCreditNote DUPLICATE_CREDIT_NOTE',
      'recordCreditNote SEPARATION_OF_DUTIES',
      'recordCreditNote IN_PAYMENT_RUN',
      'REQUEST_IMPORTED',
      'PAYMENT_CANCELLED',
      'PAYMENT_PAID',
      'PAYMENT_FAILED',
      'PAYMENT_CORRECTED',
      'run approve SEPARATION_OF_DUTIES',
      'run report PAYMENT_FAILED',
      'held as PAID_BEFORE',
      'held as OVERRUN_SKIPPED',
      'held as OUTSIDE_PROGRAMME',
    ]);
  });
});
