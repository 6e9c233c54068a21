import { accessRoutes } from './access/routes.ts';
import { auditLogRoutes } from './audit-log/routes.ts';
import { bankLayoutRoutes } from './banks/routes.ts';
import { budgetRoutes } from './budgets/routes.ts';
import { changeRoutes } from './changes/routes.ts';
import { claimRoutes } from './claims/routes.ts';
import { claimSearchRoutes } from './claims/search-routes.ts';
import { companyRoutes } from './company/routes.ts';
import { dossierRoutes } from './dossiers/routes.ts';
import { gstReturnRoutes } from './gst-returns/routes.ts';
import { earningsRoutes } from './earnings/routes.ts';
import { importRoutes } from './imports/routes.ts';
import { jobRoutes } from './jobs/routes.ts';
import { accountRoutes } from './journal/account-routes.ts';
import { ledgerRoutes } from './journal/ledger-routes.ts';
import { journalRoutes } from './journal/routes.ts';
import { kpiRoutes } from './kpis/routes.ts';
import { notificationRoutes } from './messages/notification-routes.ts';
import { outboxRoutes } from './messages/outbox-routes.ts';
import { webhookRoutes } from './messages/webhook-routes.ts';
import { holdRoutes } from './payments/hold-routes.ts';
import { payeeRoutes } from './payments/payee-routes.ts';
import { paymentRoutes } from './payments/payment-routes.ts';
import { runRoutes } from './payments/run-routes.ts';
import { peopleRoutes } from './people/routes.ts';
import { periodRoutes } from './periods/routes.ts';
import { programmeRoutes } from './programmes/routes.ts';
import { receiptRoutes } from './receipts/routes.ts';
import { recoveryRoutes } from './recoveries/routes.ts';
import { invoiceRegisterRoutes } from './registers/invoice-routes.ts';
import { tdsRegisterRoutes } from './registers/tds-routes.ts';
import { reportRoutes } from './reports/routes.ts';
import { attachmentRoutes } from './requests/attachment-routes.ts';
import type { Route } from './routing/route.ts';
import { settlementRoutes } from './settlement/routes.ts';
import { statementRoutes } from './settlement/statement-routes.ts';
import { summaryRoutes } from './summaries/routes.ts';
import { taskRoutes } from './tasks/routes.ts';
import { certificateRoutes } from './tax/certificate-routes.ts';
import { tdsRuleRoutes } from './tax/rule-routes.ts';
import { decisionRoutes } from './workflows/decision-routes.ts';
import { manageRoutes } from './workflows/manage-routes.ts';
import { workflowRoutes } from './workflows/routes.ts';
import { templateRoutes } from './workflows/template-routes.ts';

/** The first match wins, so a fixed path such as `/dealer-claims/export` comes before one with a parameter. */
export const RESOURCES = {
  Workflows: [...workflowRoutes, ...decisionRoutes, ...manageRoutes],
  Tasks: taskRoutes,
  Attachments: [...attachmentRoutes, ...receiptRoutes],
  'Dealer claims': [...claimSearchRoutes, ...claimRoutes, ...settlementRoutes, ...dossierRoutes],
  Changes: changeRoutes,
  Budgets: budgetRoutes,
  Programmes: programmeRoutes,
  Earnings: earningsRoutes,
  Payments: [
    ...runRoutes,
    ...paymentRoutes,
    ...holdRoutes,
    ...payeeRoutes,
    ...tdsRuleRoutes,
    ...accountRoutes,
    ...bankLayoutRoutes,
  ],
  Recoveries: recoveryRoutes,
  Company: companyRoutes,
  Journal: [...journalRoutes, ...ledgerRoutes],
  Registers: invoiceRegisterRoutes,
  Periods: periodRoutes,
  Tax: [...certificateRoutes, ...tdsRegisterRoutes],
  'GST returns': gstReturnRoutes,
  Statements: statementRoutes,
  KPIs: kpiRoutes,
  'Scheduled reports': reportRoutes((): Route[] => ROUTES),
  Summaries: summaryRoutes,
  People: peopleRoutes,
  'Sessions and keys': accessRoutes,
  'Audit log': auditLogRoutes,
  Imports: importRoutes,
  Notifications: [...notificationRoutes, ...outboxRoutes],
  Jobs: jobRoutes,
  'Templates and calendar': templateRoutes,
  Webhooks: webhookRoutes,
} satisfies Record<string, Route[]>;

export const ROUTES: Route[] = Object.values(RESOURCES).flat();

/** The types of every route. The console's calls are checked against them. */
export type Signatures = NonNullable<(typeof RESOURCES)[keyof typeof RESOURCES][number]['signature']>;
