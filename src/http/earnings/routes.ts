import type { GivenPurchase } from '../../domain/earnings/purchase.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean, code, day, optionalText, signedRupees, text } from '../../platform/shapes/fields.ts';
import {
  datedTableQuery,
  daysQuery,
  formatQuery,
  onlyDryRun,
  pageQuery,
} from '../../platform/shapes/query.ts';
import { described, list, object, optional, type Infer, type ShapesOf } from '../../platform/shapes/shape.ts';
import {
  listEarnings,
  listPurchases,
  totalEarnings,
  type EarningsQuery,
  type PurchaseQuery,
} from '../../services/earnings/find.ts';
import { sendPurchases, sendSalesRegister } from '../../services/earnings/purchases.ts';
import type { SavedFile } from '../../services/imports/uploads.ts';
import { everyPage } from '../../services/paging.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, oneWithChanges, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import {
  dealerEffectView,
  earningsColumns,
  earningsTotalsView,
  earningsView,
  effectsView,
  purchaseColumns,
  purchaseView,
} from './present.ts';

const purchases = list(
  object({
    dealerCode: code,
    reference: described(
      text(LIMITS.referenceLength),
      "The invoice's or credit note's number. Letter case does not count",
    ),
    date: day,
    amount: described(signedRupees, 'Rupees without GST. Negative for a purchase return'),
  }),
  { min: 1, max: LIMITS.purchases },
);

const withPaths = (entries: Infer<typeof purchases>): GivenPurchase[] =>
  entries.map((entry, position) => ({ ...entry, path: `purchases.${position}` }));

const purchaseFilters = {
  dealerCode: optional(code),
  q: described(optionalText(LIMITS.nameLength), "Part of a reference, or of a dealer's code or name"),
  ...daysQuery,
  voided: described(optional(boolean), 'Gives the voided purchases instead'),
} satisfies ShapesOf<PurchaseQuery>;

const earningsFilters = {
  programmeCode: optional(code),
  dealerCode: optional(code),
  q: described(optionalText(LIMITS.nameLength), "Part of a dealer's code or name"),
  waiting: described(optional(boolean), 'Whether what is granted differs from what is earned'),
} satisfies ShapesOf<EarningsQuery>;

const params = object({ programmeCode: code });
const reading = { method: 'get', needs: ['budgets.read', 'business.read'] } as const;
const command = {
  method: 'post',
  needs: 'purchases.write',
  isHeavy: true,
  params,
  ifMatch: 'the dry run',
  returns: oneWithChanges(effectsView, dealerEffectView),
} as const;

export const earningsRoutes = [
  route({
    ...command,
    path: '/programmes/:programmeCode/purchases',
    summary: 'Record purchases and purchase returns, all or none. One that is on record changes nothing',
    query: onlyDryRun,
    body: object({ purchases }),
    handle: (call, { params, query, body }) =>
      sendPurchases(call, withPaths(body.purchases), { ...params, ...query, action: 'RECORD' }),
  }),
  route({
    ...command,
    path: '/programmes/:programmeCode/purchases/void',
    summary: 'Void purchases that were recorded by mistake, which frees their references',
    query: onlyDryRun,
    body: object({ purchases, reason: text(LIMITS.remarkLength) }),
    handle: (call, { params, query, body: { purchases, reason } }) =>
      sendPurchases(call, withPaths(purchases), { ...params, ...query, reason, action: 'VOID' }),
  }),
  route({
    ...command,
    path: '/programmes/:programmeCode/purchases/import',
    summary:
      'Record or void the purchases of a sales register. Send it again to finish a load that was cut off',
    query: object({
      ...datedTableQuery,
      void: described(optional(boolean), "Voids the file's purchases instead"),
      reason: optionalText(LIMITS.remarkLength),
    }),
    takesFile: 'import',
    handle: (call, { params, query, body }) =>
      sendSalesRegister(call, body as SavedFile, {
        ...params,
        ...query,
        action: query.void ? 'VOID' : 'RECORD',
      }),
  }),
  route({
    ...reading,
    path: '/programmes/:programmeCode/purchases',
    summary: "List a programme's purchases, latest date first. A dealer lists its own",
    params,
    query: object({ ...purchaseFilters, ...pageQuery }),
    returns: paged(purchaseView),
    handle: (call, { params, query }) => listPurchases(call, params.programmeCode, query),
  }),
  route({
    ...reading,
    path: '/programmes/:programmeCode/purchases/export',
    summary: 'Export every purchase that matches',
    isHeavy: true,
    params,
    query: object({ ...purchaseFilters, ...formatQuery }),
    returns: spreadsheet,
    handle: async (call, { params, query }) => {
      const pages = await everyPage((page) =>
        listPurchases(call, params.programmeCode, { ...query, ...page }),
      );
      return exported(query.voided ? 'voided-purchases' : 'purchases', query.format, {
        columns: purchaseColumns,
        pages,
      });
    },
  }),
  route({
    ...reading,
    path: '/earnings',
    summary: 'List what each dealer has bought and earned in each programme. A dealer lists its own',
    query: object({ ...earningsFilters, ...pageQuery }),
    returns: paged(earningsView),
    handle: (call, { query }) => listEarnings(call, query),
  }),
  route({
    ...reading,
    path: '/earnings/totals',
    summary: 'Add up the earnings that match',
    query: object(earningsFilters),
    returns: one(earningsTotalsView),
    handle: (call, { query }) => totalEarnings(call, query),
  }),
  route({
    ...reading,
    path: '/earnings/export',
    summary: 'Export all earnings that match, with their allocations',
    isHeavy: true,
    query: object({ ...earningsFilters, ...formatQuery }),
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const pages = await everyPage((page) => listEarnings(call, { ...query, ...page }));
      return exported('earnings', query.format, { columns: earningsColumns, pages });
    },
  }),
];
