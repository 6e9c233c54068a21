import { attachmentSchema } from '../../../models/attachment.ts';
import { auditEntrySchema } from '../../../models/audit-entry.ts';
import { budgetMovementSchema } from '../../../models/budget-movement.ts';
import { budgetSchema } from '../../../models/budget.ts';
import { changeBatchSchema } from '../../../models/change-batch.ts';
import { conclusionSchema } from '../../../models/conclusion.ts';
import { counterSchema } from '../../../models/counter.ts';
import { credentialSchema } from '../../../models/credential.ts';
import { dealerClaimSchema } from '../../../models/dealer-claim.ts';
import { dealerHoldSchema } from '../../../models/dealer-hold.ts';
import { dealerLedgerSchema } from '../../../models/dealer-ledger.ts';
import { deliverySchema } from '../../../models/delivery.ts';
import { documentKeySchema } from '../../../models/document-key.ts';
import { earningsSchema, purchaseSchema } from '../../../models/earnings.ts';
import { emailLinkSchema } from '../../../models/email-link.ts';
import { externalIdSchema } from '../../../models/external-id.ts';
import type { CollectionSchema } from '../../../models/fields.ts';
import { filingSchema, gstReturnSchema } from '../../../models/gst-return.ts';
import { idempotencyRecordSchema } from '../../../models/idempotency-record.ts';
import { kpiMarkSchema } from '../../../models/kpi-mark.ts';
import { kpiMonthSchema } from '../../../models/kpi-month.ts';
import { kpiRollupSchema } from '../../../models/kpi-rollup.ts';
import { loadSchema, undoPartSchema } from '../../../models/load.ts';
import { notificationSchema } from '../../../models/notification.ts';
import { payeeSchema } from '../../../models/payee.ts';
import { heldClaimSchema, paymentRunSchema, runBatchSchema } from '../../../models/payment-run.ts';
import { paymentSchema } from '../../../models/payment.ts';
import { accrualSchema, bookingGateSchema, periodChangeSchema } from '../../../models/period.ts';
import { programmeSchema } from '../../../models/programme.ts';
import { previewSchema, readingSchema } from '../../../models/reading.ts';
import { recoverySchema } from '../../../models/recovery.ts';
import { renameSchema } from '../../../models/rename.ts';
import { requestFormSchema } from '../../../models/request-form.ts';
import { requestNumberSchema } from '../../../models/request-number.ts';
import { requestSummarySchema } from '../../../models/request-summary.ts';
import { scheduledReportSchema } from '../../../models/scheduled-report.ts';
import { searchBlockSchema } from '../../../models/search-block.ts';
import { settingSchema } from '../../../models/setting.ts';
import { sharedSummarySchema } from '../../../models/shared-summary.ts';
import { taxpayerSchema, tdsEntrySchema, uncountedImportSchema } from '../../../models/tax.ts';
import { templateSchema } from '../../../models/template.ts';
import { trailEntrySchema } from '../../../models/trail-entry.ts';
import { userSchema } from '../../../models/user.ts';
import { voucherSchema } from '../../../models/voucher.ts';
import { webhookSchema } from '../../../models/webhook.ts';
import { workflowRequestSchema } from '../../../models/workflow-request.ts';

/** Every collection, under the name that the code knows it by. */
export const SCHEMAS = {
  accruals: accrualSchema,
  attachments: attachmentSchema,
  auditLog: auditEntrySchema,
  blocks: searchBlockSchema,
  bookingGates: bookingGateSchema,
  budgets: budgetSchema,
  changes: changeBatchSchema,
  claims: dealerClaimSchema,
  conclusions: conclusionSchema,
  counters: counterSchema,
  credentials: credentialSchema,
  dealerHolds: dealerHoldSchema,
  dealerLedgers: dealerLedgerSchema,
  deliveries: deliverySchema,
  documentKeys: documentKeySchema,
  earnings: earningsSchema,
  emailLinks: emailLinkSchema,
  externalIds: externalIdSchema,
  filings: filingSchema,
  forms: requestFormSchema,
  gstReturns: gstReturnSchema,
  heldClaims: heldClaimSchema,
  idempotencyRecords: idempotencyRecordSchema,
  kpiMonths: kpiMonthSchema,
  loads: loadSchema,
  marks: kpiMarkSchema,
  movements: budgetMovementSchema,
  notifications: notificationSchema,
  payees: payeeSchema,
  payments: paymentSchema,
  periodChanges: periodChangeSchema,
  previews: previewSchema,
  programmes: programmeSchema,
  purchases: purchaseSchema,
  readings: readingSchema,
  recoveries: recoverySchema,
  renames: renameSchema,
  reports: scheduledReportSchema,
  requestNumbers: requestNumberSchema,
  rollups: kpiRollupSchema,
  runBatches: runBatchSchema,
  runs: paymentRunSchema,
  settings: settingSchema,
  shares: sharedSummarySchema,
  summaries: requestSummarySchema,
  taxpayers: taxpayerSchema,
  tdsEntries: tdsEntrySchema,
  templates: templateSchema,
  trail: trailEntrySchema,
  uncountedImports: uncountedImportSchema,
  undoParts: undoPartSchema,
  users: userSchema,
  vouchers: voucherSchema,
  webhooks: webhookSchema,
  workflows: workflowRequestSchema,
};

export type CollectionName = keyof typeof SCHEMAS;

export type DocumentOf<Name extends CollectionName> =
  (typeof SCHEMAS)[Name] extends CollectionSchema<infer T extends { _id: string }> ? T : never;
