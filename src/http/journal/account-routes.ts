import { JOURNAL_ACCOUNTS, type JournalAccount } from '../../../models/vocabulary.ts';
import { accountNameError, type CompanyAccounts } from '../../domain/journal/accounts.ts';
import { LIMITS } from '../../domain/limits.ts';
import { text } from '../../platform/shapes/fields.ts';
import {
  described,
  InvalidValue,
  maybe,
  nullable,
  object,
  optional,
  refined,
} from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import { readAccounts, saveAccounts } from '../../services/journal/accounts.ts';
import { companyBank, companyBankInput } from '../banks/schemas.ts';
import { one, oneWithWarnings } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { string, view } from '../routing/views.ts';

const forEachAccount = <S>(shape: S): Record<JournalAccount, S> =>
  Object.fromEntries(JOURNAL_ACCOUNTS.map((account) => [account, shape])) as Record<JournalAccount, S>;

const accountsView = view(
  'Accounts',
  object({ bank: nullable(companyBank), ledgers: object(forEachAccount(string)) }),
  ({ bank, names }: CompanyAccounts) => ({ bank, ledgers: names }),
  EDITABLE.accounts.editionOf,
);

const accountName = refined(text(LIMITS.nameLength), (name) => {
  const problem = accountNameError(name);
  return problem === null ? name : new InvalidValue(problem);
});

export const accountRoutes = [
  route({
    method: 'get',
    path: '/accounts',
    summary: "Read the company's bank account and the journal's account names",
    needs: 'payments.read',
    returns: one(accountsView),
    handle: (call) => readAccounts(call),
  }),
  route({
    method: 'put',
    path: '/accounts',
    summary: 'Set them. What is left out stays as it is',
    needs: 'settings.write',
    ifMatch: 'the accounts',
    body: object({
      bank: maybe(companyBankInput),
      ledgers: described(
        optional(object(forEachAccount(optional(accountName)))),
        "In a name, {code} and {name} stand for the dealer's",
      ),
    }),
    returns: oneWithWarnings(accountsView),
    handle: (call, { body }) => saveAccounts(call, { bank: body.bank, names: body.ledgers }),
  }),
];
