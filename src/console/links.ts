// The addresses of the pages that take filters, or a code that must be escaped.
import { withLists } from './api/comma-lists.ts';
import { withQuery, type QueryOf } from './api/routes.ts';

/** Give a value from the data in an array, such as `{ category: [name] }`, so that a comma in it does not split it. */
export const claimsPage = (filters: QueryOf<'GET /dealer-claims'>): string =>
  withQuery('/claims', withLists(filters));

export const requestsPage = (filters: QueryOf<'GET /workflows'>): string =>
  withQuery('/requests', withLists(filters));

export const budgetPage = (budgetCode: string): string => `/budgets/${encodeURIComponent(budgetCode)}`;

export const statementPage = (dealerCode: string): string => `/dealers/${encodeURIComponent(dealerCode)}`;

export const ledgerPage = (dealerCode: string): string => `/ledgers/${encodeURIComponent(dealerCode)}`;

export const earningsPage = (programmeCode: string): string => withQuery('/earnings', { programmeCode });

export const purchasesPage = (programmeCode: string, dealerCode?: string): string =>
  withQuery(`/purchases/${encodeURIComponent(programmeCode)}`, { dealerCode });

export const monthEndPage = (through: string): string => withQuery('/month-end', { through });
