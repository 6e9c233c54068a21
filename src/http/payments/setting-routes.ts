import { JOURNAL_ACCOUNTS, type JournalAccount } from '../../../models/vocabulary.ts';
import { accountNameError, type CompanyAccounts } from '../../domain/journal/accounts.ts';
import { LIMITS } from '../../domain/limits.ts';
import { toRupees } from '../../domain/money.ts';
import type { TdsRules } from '../../domain/tax/tds.ts';
import { code, optionalText, percentage, rupees, text } from '../../platform/shapes/fields.ts';
import { accountFields, pan } from '../../platform/shapes/payee-fields.ts';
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
import { readPayee, removeAccount, savePayee, type PayeeView } from '../../services/payments/payees.ts';
import { readAccounts, readTds, saveAccounts, saveTds } from '../../services/payments/settings.ts';
import { companyBank, companyBankInput } from '../banks/shapes.ts';
import { dealerCodeParams } from '../people/schemas.ts';
import { one, oneWithWarnings } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { assertSameCode, sentBack } from '../routing/sent-back.ts';
import { amount, instant, number, person, string, view } from '../routing/views.ts';

const given = nullable(string);

export const payeeView = view(
  'Payee',
  object({
    dealerCode: given,
    accountName: given,
    accountNumber: given,
    ifsc: given,
    pan: given,
    replacedAt: nullable(instant),
    savedAt: instant,
    savedBy: described(nullable(person), 'Null if it came from a dealer file'),
  }),
  ({ dealer, account, pan, replacedAt, savedAt, savedBy }: PayeeView) => ({
    dealerCode: dealer.dealerCode,
    ...(account ?? { accountName: null, accountNumber: null, ifsc: null }),
    pan,
    replacedAt,
    savedAt,
    savedBy,
  }),
  EDITABLE.payee.editionOf,
);

export const tdsView = view(
  'Tds',
  nullable(
    object({
      rate: number,
      individualRate: number,
      noPanRate: number,
      singleOver: amount,
      yearOver: amount,
      section: given,
      paymentCode: given,
      individualPaymentCode: given,
    }),
  ),
  (rules: TdsRules | null) => {
    if (!rules) return null;
    return {
      rate: rules.rate,
      individualRate: rules.individualRate,
      noPanRate: rules.noPanRate,
      singleOver: toRupees(rules.singleOverPaise),
      yearOver: toRupees(rules.yearOverPaise),
      section: rules.section ?? null,
      paymentCode: rules.paymentCode ?? null,
      individualPaymentCode: rules.individualPaymentCode ?? null,
    };
  },
  EDITABLE.tds.editionOf,
);

const forEachAccount = <S>(shape: S): Record<JournalAccount, S> =>
  Object.fromEntries(JOURNAL_ACCOUNTS.map((account) => [account, shape])) as Record<JournalAccount, S>;

export const accountsView = view(
  'Accounts',
  object({ bank: nullable(companyBank), ledgers: object(forEachAccount(string)) }),
  ({ bank, names }: CompanyAccounts) => ({ bank, ledgers: names }),
  EDITABLE.accounts.editionOf,
);

const accountName = refined(text(LIMITS.nameLength), (name) => {
  const problem = accountNameError(name);
  return problem === null ? name : new InvalidValue(problem);
});

export const paymentSettingRoutes = [
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/payee',
    summary: "Read a dealer's bank account and PAN",
    needs: ['payees.read', 'business.read'],
    params: dealerCodeParams,
    returns: one(payeeView),
    handle: (call, { params }) => readPayee(call, params.dealerCode),
  }),
  route({
    method: 'put',
    path: '/dealers/code/:dealerCode/payee',
    summary: "Set a dealer's bank account and PAN",
    needs: 'payees.write',
    ifMatch: 'the payee, or `"0"` if there was none',
    params: dealerCodeParams,
    body: sentBack(payeeView.shape, {
      dealerCode: optional(code),
      accountName: nullable(accountFields.accountName),
      accountNumber: described(
        nullable(accountFields.accountNumber),
        'The three may be null while only a PAN is known',
      ),
      ifsc: nullable(accountFields.ifsc),
      pan: described(
        maybe(pan),
        'Left out, it stays as it is. If it is null, the PAN inside the GSTIN is used',
      ),
    }),
    returns: oneWithWarnings(payeeView),
    handle: (call, { params, body }) => {
      assertSameCode('dealerCode', params, body);
      return savePayee(call, params.dealerCode, body);
    },
  }),
  route({
    method: 'delete',
    path: '/dealers/code/:dealerCode/payee',
    summary: "Remove a dealer's bank account, and keep its PAN",
    needs: 'payees.write',
    ifMatch: 'the payee',
    params: dealerCodeParams,
    returns: oneWithWarnings(payeeView),
    handle: (call, { params }) => removeAccount(call, params.dealerCode),
  }),
  route({
    method: 'get',
    path: '/tds',
    summary: 'Read the rules for TDS, or null if nothing is withheld',
    needs: 'payments.read',
    returns: one(tdsView),
    handle: (call) => readTds(call),
  }),
  route({
    method: 'put',
    path: '/tds',
    summary: 'Set the rates and thresholds of TDS. A rate of 2 means 2%',
    needs: 'settings.write',
    ifMatch: 'the rules',
    body: object({
      rate: percentage,
      individualRate: percentage,
      noPanRate: percentage,
      singleOver: rupees,
      yearOver: rupees,
      section: described(
        optionalText(LIMITS.codeLength),
        'This and the codes label the register. Left out, each stays as it is',
      ),
      paymentCode: optionalText(LIMITS.codeLength),
      individualPaymentCode: optionalText(LIMITS.codeLength),
    }),
    returns: oneWithWarnings(tdsView),
    handle: (call, { body: { singleOver, yearOver, ...rates } }) =>
      saveTds(call, { ...rates, singleOverPaise: singleOver, yearOverPaise: yearOver }),
  }),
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
    returns: one(accountsView),
    handle: (call, { body }) => saveAccounts(call, { bank: body.bank, names: body.ledgers }),
  }),
];
