import type { Binary } from 'mongodb';
import type { RequestStatus, SettlementState, TemplateType } from '../../models/vocabulary.ts';
import type { Day, Month } from '../domain/calendar/days.ts';
import type { Budget, Movement } from '../domain/claim/budget.ts';
import type { Claim } from '../domain/claim/claim.ts';
import type { Form, Line } from '../domain/forms/form.ts';
import type { Revision } from '../domain/forms/revisions.ts';
import type { Source } from '../domain/kpi/cubes.ts';
import type { Delivery, Notification, Webhook } from '../domain/messages.ts';
import type { Paise } from '../domain/money.ts';
import type { User } from '../domain/people/user.ts';
import type { Activity } from '../domain/request/activity.ts';
import type { Attachment } from '../domain/request/commands.ts';
import type { Conclusion, Share, Summary } from '../domain/summary/summary.ts';
import type { Notice } from '../domain/workflow/notices.ts';
import type { Template } from '../domain/workflow/template.ts';
import type { Workflow } from '../domain/workflow/workflow.ts';

// The types of what `models/` describes. The schemas there say what each field is for.

export interface WorkflowDocument extends Workflow {
  _id: string;
  version: number;
  trailHash: string;
  edition: number;
  dueAt: Date | null;
  nextAlertAt: Date | null;
  facets: string[];
  searchText: string;
}

export type LineDocument = Partial<Line> &
  Pick<Line, 'lineId' | 'description' | 'amountPaise'> & {
    categoryLabel?: string;
    categoryTotalPaise?: Paise;
  };

export interface FormsDocument {
  _id: string;
  version: number;
  proposal: (Omit<Form, 'lines'> & { costItems?: LineDocument[]; costBreakup?: unknown }) | null;
  completion: (Omit<Form, 'lines'> & { expenses: LineDocument[] }) | null;
  revisions?: Revision[];
  revisionCount: number;
  revisionBytes: number;
}

export interface ClaimDocument extends FormsDocument, Claim {
  requestId: string;
  requestNumber: string;
  fileHashes: string[];
  status: RequestStatus;
  createdAt: Date;
  decidedAt: Date | null;
  dueAt: Date | null;
  viewerIds: string[];
  pendingWithIds: string[];
  activityKey: string;
  settlementState: SettlementState;
  invoiceKey: string | null;
  facets: string[];
  lineAmounts: Paise[];
}

export interface ActivityDocument extends Activity {
  _id: string;
  templateType: TemplateType;
  hash: string;
  viewerIds: string[];
  isPrivate: boolean;
  notices: Notice[];
  inOutbox?: true;
}

export interface Receipt {
  _id: string;
  fingerprint: string;
  body: string;
  etag: string | null;
  createdAt: Date;
}

export type Stored<T> = T & { _id: string };

export interface Documents {
  activities: ActivityDocument;
  attachments: Stored<Attachment>;
  budgets: Stored<Budget>;
  claims: ClaimDocument;
  conclusions: Stored<Partial<Conclusion> & { modelDraft?: string }>;
  counters: Stored<{ count: number }>;
  deliveries: Stored<Delivery>;
  forms: FormsDocument;
  marks: Stored<{ source: Source; isBulk: boolean; month: Month | null; days: Day[]; instants: Date[] }>;
  movements: Stored<Movement>;
  notifications: Stored<Notification>;
  receipts: Receipt;
  rollups: Stored<{ keys: string; values: Binary; spreads?: Binary }>;
  settings: Stored<{ value: unknown; writtenAt: Date }>;
  shares: Stored<Share>;
  summaries: Stored<Summary>;
  templates: Stored<Template & { isLatest: boolean }>;
  users: Stored<User>;
  webhooks: Stored<Webhook>;
  workflows: WorkflowDocument;
}
