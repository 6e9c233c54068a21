import { expect } from 'chai';
import { nameAfterRename } from '../../src/domain/budgets/allocations.ts';
import { undoEntryOf, whyCannotUndo } from '../../src/domain/imports/load.ts';
import { undoOf } from '../../src/domain/imports/undo.ts';
import { changePayee } from '../../src/domain/payments/payee.ts';
import { accountWarnings } from '../../src/domain/people/roster-preview.ts';
import {
  changedFieldsOf,
  diffDealers,
  diffStaff,
  massClosingProblem,
} from '../../src/domain/people/roster.ts';
import { newUser } from '../../src/domain/people/user.ts';

const saving = { by: null, at: new Date('2026-05-01'), isFromFile: true };
const staff = newUser({
  kind: 'STAFF',
  userId: 'u',
  email: 'a@maker.example',
  displayName: 'A',
  employeeId: 'E1',
  regions: ['South'],
});
const asDealer = { kind: 'DEALER', employeeId: 'D1', dealerCode: 'D1', regions: [] };
const dealer = { ...staff, ...asDealer };
const accountOf = (accountNumber) => ({ accountName: 'A', accountNumber, ifsc: 'ZZZZ0000001' });

/** Undoes the change from `before` by `loaded`, after a later change by `since`. */
function undo(before, loaded, since = {}, others = []) {
  const change = { before, after: { ...before, ...loaded } };
  const entry = undoEntryOf({ ...change, changedFields: changedFieldsOf(change) });
  const by = (field) => new Map(others.map((user) => [user[field], user]));
  const outcome = undoOf(
    entry,
    { ...change.after, ...since },
    undefined,
    { byEmail: by('email'), byCode: by('employeeId') },
    saving,
  );
  return { after: outcome.change?.after, kept: outcome.kept.map(({ field }) => field).sort() };
}

describe('undoing a load', () => {
  it('takes back each field but those that changed again, and passes over those that are back already', () => {
    expect(
      undo(dealer, { city: 'Pune', phone: '1', state: 'Goa' }, { phone: '2', state: null }),
    ).to.deep.equal({
      after: { ...dealer, phone: '2' },
      kept: ['phone'],
    });
  });

  it('makes an employee staff again, whole or not at all', () => {
    const identity = ['dealerCode', 'employeeId', 'kind', 'regions'];
    expect(undo(staff, asDealer)).to.deep.equal({ after: staff, kept: [] });
    expect(undo(staff, asDealer, { employeeId: 'D2', dealerCode: 'D2' })).to.deep.equal({
      after: undefined,
      kept: identity,
    });
    expect(undo(staff, asDealer, {}, [{ ...staff, userId: 'other' }])).to.deep.equal({
      after: undefined,
      kept: identity,
    });
  });

  it('never limits an administrator to regions, nor names a manager who is gone', () => {
    expect(undo(staff, { regions: [] }, { role: 'ADMIN' }).kept).to.deep.equal(['regions']);
    expect(undo({ ...staff, managerEmail: 'b@maker.example' }, { managerEmail: null }).kept).to.deep.equal([
      'managerEmail',
    ]);
  });

  it('gives an address back only if it is free', () => {
    const moved = { email: 'b@dealer.example' };
    expect(undo(dealer, moved).after).to.deep.equal(dealer);
    expect(undo(dealer, moved, {}, [{ ...staff, userId: 'other' }]).kept).to.deep.equal(['email']);
  });

  it('tells the address that signs in of an account that comes back', () => {
    const entry = {
      userId: 'u',
      before: { email: dealer.email, account: accountOf('111111') },
      after: { email: 'b@dealer.example', account: accountOf('222222') },
    };
    const present = { ...dealer, email: 'b@dealer.example', hasSignedIn: true };
    const { payee } = undoOf(
      entry,
      present,
      { account: accountOf('222222'), pan: null },
      { byEmail: new Map() },
      saving,
    ).change;
    expect([payee.replacesAccount, payee.dealer.email]).to.deep.equal([true, 'b@dealer.example']);
  });

  it('is refused once its time is up', () => {
    const load = { undoneAt: null, undoableUntil: saving.at };
    expect([whyCannotUndo(load, new Date(saving.at - 1)), whyCannotUndo(load, saving.at).code]).to.deep.equal(
      [null, 'UNDO_EXPIRED'],
    );
  });
});

describe('a sync of dealers', () => {
  it('closes up to a tenth without force', () =>
    expect([massClosingProblem(2, 20), massClosingProblem(2, 19)?.row]).to.deep.equal([null, 0]));

  it('does not turn the last administrator into a dealer', () => {
    const rows = [{ row: 2, values: { dealerCode: 'D1', dealerName: 'A', email: staff.email } }];
    const { problems } = diffDealers(rows, [{ ...staff, role: 'ADMIN' }], new Map(), {
      saving,
      takenSubjects: new Set(),
    });
    expect(problems[0].message).to.include('no active administrator');
  });

  it("says how to go on when a row has a dealer's address", () => {
    const values = { dealerCode: 'D2', dealerName: 'A', email: dealer.email };
    const [recoded] = diffDealers([{ row: 2, values }], [dealer], new Map(), { saving }).problems;
    const [hired] = diffStaff([{ row: 2, values: { email: dealer.email } }], [dealer]).problems;
    expect(recoded.message).to.include('first make D2 its employee id');
    expect(hired.message).to.include('a dealer, D1').and.include('clear the employee id');
  });

  it('renames an allocation, unless it was named by hand', () =>
    expect(['Fairs: Oak', 'Oak fund'].map((name) => nameAfterRename(name, 'Oak', 'Elm'))).to.deep.equal([
      'Fairs: Elm',
      'Oak fund',
    ]));

  it('counts an account that follows a removed one as a replacement, but not a first one', () => {
    const save = (earlier, account) => changePayee(dealer, earlier?.payee, { account, pan: null }, saving);
    const first = save(undefined, accountOf('111111'));
    const removed = save(first, null);
    expect(
      [first, removed, save(removed, accountOf('222222'))].map(({ replacesAccount }) => replacesAccount),
    ).to.deep.equal([false, true, true]);
    const again = { after: dealer, payee: save(removed, accountOf('222222')), earlierPayee: removed.payee };
    expect(accountWarnings([again])).to.deep.equal(['D1 has a bank account again, ending in 2222.']);
  });
});
