// The API's answers, typed from the server's own views. Only types cross over; no server code is bundled.
import type { keyView, newKeyView, sessionView } from '../../http/access/routes.ts';
import type { auditEntryView } from '../../http/audit-log/routes.ts';
import type { allocationChangeView, budgetView, movementView } from '../../http/budgets/present.ts';
import type { lineRowView, claimRowView, totalsView } from '../../http/claims/present-rows.ts';
import type { claimView } from '../../http/claims/present.ts';
import type { revisionView } from '../../http/forms/present.ts';
import type {
  pipelineRowView,
  amountRowView,
  budgetRowView,
  turnaroundRowView,
} from '../../http/kpis/present.ts';
import type { notificationView } from '../../http/messages/notification-routes.ts';
import type { setAsideView } from '../../http/messages/outbox-routes.ts';
import type { deliveryView, newWebhookView, webhookView } from '../../http/messages/present-webhooks.ts';
import type { heldView, paymentView, resultChangeView, runView } from '../../http/payments/present.ts';
import type { accountsView, payeeView, tdsView } from '../../http/payments/setting-routes.ts';
import type { dealerView, delegationView, userView } from '../../http/people/present.ts';
import type { programmeView } from '../../http/programmes/present.ts';
import type { readingView } from '../../http/receipts/routes.ts';
import type { attachmentView } from '../../http/requests/attachment-routes.ts';
import type { statementView } from '../../http/settlement/statement-routes.ts';
import type { sharedSummaryView, shareView, summaryView } from '../../http/summaries/present.ts';
import type { taskView } from '../../http/tasks/routes.ts';
import type { itemResultView } from '../../http/workflows/present-item-result.ts';
import type { calendarView, templateView } from '../../http/workflows/present-templates.ts';
import type { trailEntryView } from '../../http/workflows/present-trail.ts';
import type { inboxRowView, workflowView } from '../../http/workflows/present.ts';
import type { ImportReports } from '../../services/imports/over-http.ts';

export type { Problem } from '../../http/routing/problem.ts';

type AsJson<T> = T extends Date ? string : T extends object ? { [K in keyof T]: AsJson<T[K]> } : T;
type Out<V extends { present: (...args: never[]) => unknown }> = AsJson<ReturnType<V['present']>>;

export type TrailEntry = Omit<Out<typeof trailEntryView>, 'details'> & { details: Record<string, unknown> };
export type AllocationChange = Out<typeof allocationChangeView>;
export type ResultChange = Out<typeof resultChangeView>;
export type AmountRow = Out<typeof amountRowView>;
export type Attachment = Out<typeof attachmentView>;
export type Budget = Out<typeof budgetView>;
export type BudgetRow = Out<typeof budgetRowView>;
export type Claim = Out<typeof claimView>;
export type ClaimRow = Out<typeof claimRowView>;
export type ClaimTotals = Out<typeof totalsView>;
export type ClaimsImport = ImportReports['claims'];
export type PeopleImport = ImportReports['dealers'];
export type Dealer = Out<typeof dealerView>;
export type Delegation = Out<typeof delegationView>;
export type HeldClaim = Out<typeof heldView>;
export type Payment = Out<typeof paymentView>;
export type Run = Out<typeof runView>;
export type Task = Out<typeof taskView>;
export type InboxRow = Out<typeof inboxRowView>;
export type Movement = Out<typeof movementView>;
export type Notification = Out<typeof notificationView>;
export type Programme = Out<typeof programmeView>;
export type Revision = Out<typeof revisionView>;
export type Share = Out<typeof shareView>;
export type SharedSummary = Out<typeof sharedSummaryView>;
export type Summary = Out<typeof summaryView>;
export type Template = Out<typeof templateView>;
export type TurnaroundRow = Out<typeof turnaroundRowView>;
export type User = Out<typeof userView>;
export type WorkflowDetail = Out<typeof workflowView>;

export type Workflow = Claim['workflow'];
export type Level = Workflow['approvalLevels'][number];
export type Action = Workflow['allowedActions'][number];
export type Proposal = NonNullable<Claim['proposalDetails']>;
export type Completion = NonNullable<Claim['completion']>;

export type Accounts = Out<typeof accountsView>;
export type ApiKey = Out<typeof keyView>;
export type AuditEntry = Omit<Out<typeof auditEntryView>, 'before' | 'after'> &
  Record<'before' | 'after', Record<string, unknown> | null>;
export type Calendar = Out<typeof calendarView>;
export type Delivery = Out<typeof deliveryView>;
export type ItemResult = Out<typeof itemResultView>;
export type LineRow = Out<typeof lineRowView>;
export type NewApiKey = Out<typeof newKeyView>;
export type NewWebhook = Out<typeof newWebhookView>;
export type Payee = Out<typeof payeeView>;
export type PipelineRow = Out<typeof pipelineRowView>;
export type Reading = Out<typeof readingView>;
export type Session = Out<typeof sessionView>;
export type SetAsideEvent = Out<typeof setAsideView>;
export type Statement = Out<typeof statementView>;
export type Tds = Out<typeof tdsView>;
export type Webhook = Out<typeof webhookView>;
