import type { Budget } from '../src/domain/budgets/budget.ts';
import {
  boolean,
  collection,
  decimal,
  instant,
  integer,
  listOf,
  nullable,
  paise,
  person,
  subdocument,
  text,
  type WithId,
} from './fields.ts';

export const budgetSchema = collection<WithId<Budget>>('budgets', {
  budgetCode: text,
  name: text,
  parentCode: nullable(text),
  ancestorCodes: listOf(text),
  dealer: nullable(subdocument({ userId: text, code: text })),
  openingPaise: paise,
  amountPaise: paise,
  allocatedPaise: paise,
  reservedPaise: paise,
  spentPaise: paise,
  lapsedPaise: paise,
  region: nullable(text),
  from: nullable(text),
  to: nullable(text),
  expiresOn: nullable(text),
  effectiveExpiresOn: nullable(text),
  expiryCheckOn: nullable(text),
  isClosed: boolean,
  carriedForward: nullable(
    subdocument({ toCode: text, percent: decimal, amountPaise: paise, notCarriedPaise: paise }),
  ),
  movements: integer,
  version: integer,
  createdBy: nullable(person),
  createdAt: instant,
})
  // A budget's children, in order.
  .index({ parentCode: 1, _id: 1 }, { name: 'children' })
  // Everything below a budget.
  .index({ ancestorCodes: 1 }, { name: 'tree' })
  // A dealer's allocations.
  .index({ 'dealer.userId': 1, _id: 1 }, { name: 'dealer' })
  // Holds only the budgets that are for one region.
  .index({ region: 1 }, { name: 'region', partialFilterExpression: { region: { $gt: '' } } })
  // Holds only the budgets that expire, with all that the KPI of what will lapse needs of them.
  .index(
    {
      effectiveExpiresOn: 1,
      isClosed: 1,
      'dealer.userId': 1,
      amountPaise: 1,
      reservedPaise: 1,
      spentPaise: 1,
      _id: 1,
    },
    { name: 'expiresOn', partialFilterExpression: { effectiveExpiresOn: { $gt: '' } } },
  )
  // Holds only the budgets that have a reminder or their expiry ahead.
  .index({ expiryCheckOn: 1 }, { name: 'expiry', partialFilterExpression: { expiryCheckOn: { $gt: '' } } });
