import { code } from '../../platform/shapes/fields.ts';
import { accountFields, pan } from '../../platform/shapes/payee-fields.ts';
import { described, maybe, nullable, object, optional } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import { readPayee, removeAccount, savePayee, type PayeeView } from '../../services/payments/payees.ts';
import { dealerCodeParams } from '../people/schemas.ts';
import { one, oneWithWarnings } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { assertSameCode, sentBack } from '../routing/sent-back.ts';
import { instant, person, stringOrNull, view } from '../routing/views.ts';

const payeeView = view(
  'Payee',
  object({
    dealerCode: stringOrNull,
    accountName: stringOrNull,
    accountNumber: stringOrNull,
    ifsc: stringOrNull,
    pan: stringOrNull,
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

export const payeeRoutes = [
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
];
