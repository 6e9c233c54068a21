import { LIMITS } from '../../domain/limits.ts';
import { day, text } from '../../platform/shapes/fields.ts';
import { formatQuery, pageQuery } from '../../platform/shapes/query.ts';
import { described, nullable, object, optional } from '../../platform/shapes/shape.ts';
import { today } from '../../services/context.ts';
import { accrualBatches, listAccruals } from '../../services/periods/accruals.ts';
import { close, readOpenItems, readPeriods, reopen } from '../../services/periods/periods.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { ACCRUAL_COLUMNS, accrualView, openItemsView, periodsView } from './present.ts';

const asOf = described(optional(day), 'The day at whose end they are counted. Today, unless it is given');

export const periodRoutes = [
  route({
    method: 'get',
    path: '/periods',
    summary: 'Read through which day the books are closed, and who closed and reopened them',
    needs: 'journal.read',
    returns: one(periodsView),
    handle: (call) => readPeriods(call),
  }),
  route({
    method: 'get',
    path: '/periods/open-items',
    summary: 'See what is still open up to a day, before closing it',
    needs: 'journal.read',
    isHeavy: true,
    query: object({ through: day }),
    returns: one(openItemsView),
    handle: (call, { query }) => readOpenItems(call, query.through),
  }),
  route({
    method: 'post',
    path: '/periods/close',
    summary: 'Close the books through a past day, and book its accruals',
    needs: 'periods.close',
    ifMatch: 'the periods',
    body: object({ through: day }),
    returns: one(periodsView),
    handle: (call, { body }) => close(call, body.through),
  }),
  route({
    method: 'post',
    path: '/periods/reopen',
    summary: 'Reopen the days after one. No voucher is taken back',
    needs: 'periods.reopen',
    ifMatch: 'the periods',
    body: object({
      through: described(nullable(day), 'The last day that stays closed, or null to reopen all'),
      reason: text(LIMITS.remarkLength),
    }),
    returns: one(periodsView),
    handle: (call, { body }) => reopen(call, body),
  }),
  route({
    method: 'get',
    path: '/accruals',
    summary: 'List the claims that were approved and not invoiced on a day',
    needs: 'journal.read',
    query: object({ asOf, ...pageQuery }),
    returns: paged(accrualView),
    handle: (call, { query }) => listAccruals(call, query.asOf ?? today(call), query),
  }),
  route({
    method: 'get',
    path: '/accruals/export',
    summary: "Export a day's accruals",
    needs: 'journal.read',
    isHeavy: true,
    query: object({ asOf, ...formatQuery }),
    returns: spreadsheet,
    handle: (call, { query: { asOf = today(call), format } }) =>
      exported(`accruals-${asOf}`, format, { columns: ACCRUAL_COLUMNS, pages: accrualBatches(call, asOf) }),
  }),
];
