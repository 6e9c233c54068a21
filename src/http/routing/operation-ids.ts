// An operation's id becomes a method of a generated client. It is a verb and its object, such as `approvePaymentRun`.
// It comes from the method and the path alone, so it stays the same for as long as they do.
import type { Route } from './route.ts';

type Address = Pick<Route, 'method' | 'path'>;

/** These read badly by the rule below. */
const NAMED: Partial<Record<string, string>> = {
  'get /accounts': 'getAccounts',
  'post /budgets/:budgetCode/allocations': 'setBudgetAllocations',
  'post /budgets/:budgetCode/carry-forward': 'carryBudgetForward',
  'post /budgets/:budgetCode/transfer': 'transferBetweenBudgets',
  'post /dealer-claims/:requestId/proposal': 'submitDealerClaimProposal',
  'post /dealer-claims/:requestId/completion': 'submitDealerClaimCompletion',
  'get /dealer-claims/totals': 'getDealerClaimTotals',
  'post /dealers/code/:dealerCode/hold': 'holdDealer',
  'post /dealers/code/:dealerCode/release': 'releaseDealer',
  'get /dealers/email/:email': 'getDealerByEmail',
  'get /earnings/totals': 'getEarningsTotals',
  'get /filter-values': 'getFilterValues',
  'post /gst-returns': 'loadGstReturn',
  'get /gst-returns/matches': 'listGstMatches',
  'get /gst-returns/matches/export': 'exportGstMatches',
  'get /gst-returns/matches/totals': 'getGstMatchTotals',
  'get /gst-returns/unpaid': 'listUnpaidInvoices',
  'get /gst-returns/unpaid/export': 'exportUnpaidInvoices',
  'post /imports/claims': 'importClaims',
  'post /imports/dealers': 'importDealers',
  'post /imports/staff': 'importStaff',
  'get /imports/progress': 'getImportProgress',
  'get /journal': 'exportJournal',
  'get /journal/masters': 'exportJournalMasters',
  'get /registers/invoices': 'listInvoiceRegister',
  'get /registers/invoices/export': 'exportInvoiceRegister',
  'get /registers/invoices/totals': 'getInvoiceRegisterTotals',
  'patch /notifications/:notificationId/read': 'markNotificationRead',
  'post /notifications/read-all': 'markAllNotificationsRead',
  'get /outbox/set-aside': 'listSetAsideEvents',
  'post /outbox/retry': 'retrySetAsideEvents',
  'get /payment-runs/:runId/held': 'listHeldClaims',
  'post /payment-runs/:runId/results': 'reportPaymentRunResults',
  'get /periods': 'getPeriods',
  'get /periods/open-items': 'getOpenItems',
  'post /periods/reopen': 'reopenPeriods',
  'post /recoveries/:recoveryId/repaid': 'recordRepayment',
  'post /recoveries/:recoveryId/repaid/void': 'voidRepayment',
  'post /recoveries/:recoveryId/waive': 'requestWaiver',
  'post /dealer-claims/:requestId/recoveries': 'requestRecovery',
  'post /programmes/:programmeCode/purchases': 'recordProgrammePurchases',
  'get /registers/tds': 'listTdsRegister',
  'get /registers/tds/export': 'exportTdsRegister',
  'get /registers/tds/totals': 'getTdsRegisterTotals',
  'get /registers/tds/differences': 'listTdsDifferences',
  'get /summaries/my': 'listMySummaries',
  'get /summaries/inherited': 'listInheritedSummaries',
  'get /summaries/shared': 'listSharedSummaries',
  'get /summaries/shared/:sharedSummaryId': 'getSharedSummary',
  'patch /summaries/shared/:sharedSummaryId/view': 'markSharedSummaryRead',
  'delete /summaries/:summaryId/share/:userId': 'unshareSummary',
  'get /tds': 'getTds',
  'post /webhooks/:webhookId/rotate-secret': 'rotateWebhookSecret',
  'post /workflows/bulk-approve': 'approveManyLevels',
  'post /workflows/:requestId/approvers/at-level': 'addWorkflowApprover',
  'put /workflows/:requestId/attachments/:attachmentId/line': 'moveAttachmentToLine',
  'post /workflows/:requestId/proposal': 'submitWorkflowProposal',
  'post /workflows/:requestId/completion': 'submitWorkflowCompletion',
};

/** A path that ends in one of these names its own action. */
const VERBS = new Set(
  `adjust approve cancel close draft enable export import pause reassign redeliver refresh reject resume search send
   share sign-out skip submit transfer undo void withdraw`.split(/\s+/),
);

const METHOD_VERBS = { get: 'get', post: 'create', put: 'set', patch: 'update', delete: 'delete' };

const singular = (noun: string): string => noun.replace(/ies$/, 'y').replace(/s$/, '');

const camelCase = (words: string): string =>
  words.replace(/[/:-]+(\w)/g, (_match, letter: string) => letter.toUpperCase());

export function operationIdOf({ method, path }: Address): string {
  const named = NAMED[`${method} ${path}`];
  if (named) return named;
  // A parameter makes its noun singular: `/budgets/:budgetCode/close` is about one budget.
  const words = path
    .replace('/code/', '/')
    .replace(/^\/kpis\/(?!refresh)([\w-]+)/, '/$1/kpi')
    .replace(/([\w-]+)\/:\w+/g, (_match, noun: string) => singular(noun))
    .split('/')
    .slice(1);
  const last = words.pop() ?? '';
  if (VERBS.has(last)) return camelCase([last, ...words].join('-'));
  const verb = method === 'get' && last.endsWith('s') ? 'list' : METHOD_VERBS[method];
  return camelCase([verb, ...words, method === 'post' ? singular(last) : last].join('-'));
}

/** Gives the id that the first releases gave: the method and the path, run together. */
export const pathIdOf = ({ method, path }: Address): string => camelCase(method + path);
