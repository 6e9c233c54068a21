import { LIMITS } from '../../domain/limits.ts';
import { toRupees } from '../../domain/money.ts';
import type { TdsRules } from '../../domain/tax/tds.ts';
import { optionalText, percentage, rupees } from '../../platform/shapes/fields.ts';
import { described, nullable, object } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import { readTds, saveTds } from '../../services/tax/rules.ts';
import { one, oneWithWarnings } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, number, stringOrNull, view } from '../routing/views.ts';

const tdsView = view(
  'Tds',
  nullable(
    object({
      rate: number,
      individualRate: number,
      noPanRate: number,
      singleOver: amount,
      yearOver: amount,
      section: stringOrNull,
      paymentCode: stringOrNull,
      individualPaymentCode: stringOrNull,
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

export const tdsRuleRoutes = [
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
];
