import { expect } from 'chai';
import { CLAIM_LEVELS, templateLevel, templateErrors } from '../../src/domain/workflows/template.ts';

describe('a plan of levels', () => {
  const named = { email: 'a@x.example' };
  const [proposal, expenses] = ['DEALER_PROPOSAL', 'EXPENSE_CAPTURE'].map((stepAction) => ({
    stepAction,
    stepPersona: 'DEALER',
  }));

  it('can run if it is the built-in claim', () => {
    expect(templateErrors(CLAIM_LEVELS, 'DEALER_CLAIM', 'levels')).to.deep.equal([]);
  });

  for (const [what, type, levels, fault] of [
    ['a level without an approver', 'CUSTOM', [{}], 'needs an approver'],
    [
      'a quorum above the approvers',
      'CUSTOM',
      [{ ...named, quorum: 2 }],
      'more approvals than it has approvers',
    ],
    [
      'a condition before any form',
      'CUSTOM',
      [{ ...named, condition: { totalOver: 1 } }],
      'no proposal or expenses come before',
    ],
    [
      'an evaluation of nothing',
      'CUSTOM',
      [{ ...named, stepAction: 'PROPOSAL_EVALUATION' }],
      'must come after the proposal',
    ],
    ['two proposals', 'CUSTOM', [proposal, proposal], 'a second time'],
    ['expenses before the proposal', 'CUSTOM', [expenses, proposal], 'must come before'],
    ['a claim without expenses', 'DEALER_CLAIM', [proposal, named], 'the dealer submits the expenses'],
    [
      'expenses that no staff approve',
      'DEALER_CLAIM',
      [proposal, named, expenses],
      'by staff, whatever the amount',
    ],
  ]) {
    it(`cannot run with ${what}`, () => {
      expect(
        templateErrors(levels.map(templateLevel), type, 'levels')
          .map(({ message }) => message)
          .join(),
      ).to.include(fault);
    });
  }
});
