// Names for the parts of answers that several pages share.
import type { DataOf, RowOf } from './routes.ts';

export type { Problem } from '../../http/routing/problem.ts';

export type Attachment = RowOf<'GET /workflows/:requestId/attachments'>;
export type Budget = RowOf<'GET /budgets'>;
export type Claim = DataOf<'GET /dealer-claims/:requestId'>;
export type Dealer = RowOf<'GET /dealers'>;
export type Earnings = RowOf<'GET /earnings'>;
export type Payment = DataOf<'GET /payments/:paymentId'>;
export type Programme = RowOf<'GET /programmes'>;
export type Reading = DataOf<'GET /workflows/:requestId/attachments/:attachmentId/reading'>;
export type Recovery = RowOf<'GET /recoveries'>;
export type Report = RowOf<'GET /reports'>;
export type Revision = RowOf<'GET /workflows/:requestId/revisions'>;
export type Run = DataOf<'GET /payment-runs/:runId'>;
export type Summary = DataOf<'GET /summaries/:summaryId'>;
export type Task = RowOf<'GET /tasks'>;
export type Template = RowOf<'GET /templates'>;
export type TrailEntry = RowOf<'GET /activities'>;
export type Me = DataOf<'GET /me'>;
export type Permission = Me['permissions'][number];
export type User = DataOf<'POST /users'>;

export type Workflow = Claim['workflow'];
export type FieldDefinition = Template['fields'][number];
export type Level = Workflow['approvalLevels'][number];
export type Action = Workflow['allowedActions'][number];
export type Proposal = NonNullable<Claim['proposalDetails']>;
export type Completion = NonNullable<Claim['completion']>;
