import type { Binary } from 'mongodb';
import type { RequestStatus, SettlementState, TemplateType } from '../../models/vocabulary.ts';
import type { Day, Month } from '../domain/calendar/days.ts';
import type { Budget, Movement } from '../domain/budgets/budget.ts';
import type { Claim } from '../domain/claims/claim.ts';
import type { Form, Line } from '../domain/forms/form.ts';
import type { Revision } from '../domain/forms/revisions.ts';
import type { Source } from '../domain/kpis/cubes.ts';
import type { Delivery, Notification, Webhook } from '../domain/messages/messages.ts';
import type { Paise } from '../domain/money.ts';
import type { User } from '../domain/people/user.ts';
import type { TrailEntry } from '../domain/requests/trail.ts';
import type { Attachment } from '../domain/requests/commands.ts';
import type { Conclusion, Share, Summary } from '../domain/summaries/summary.ts';
import type { Notice } from '../domain/workflows/notices.ts';
import type { Template } from '../domain/workflows/template.ts';
import type { Workflow } from '../domain/workflows/workflow.ts';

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

export interface TrailEntryDocument extends TrailEntry {
  _id: string;
  templateType: TemplateType;
  hash: string;
  viewerIds: string[];
  isPrivate: boolean;
  notices: Notice[];
  inOutbox?: true;
}

export interface IdempotencyRecord {
  _id: string;
  fingerprint: string;
  body: string;
  etag: string | null;
  createdAt: Date;
}

export type Stored<T> = T & { _id: string };

export interface Documents {
  activities: TrailEntryDocument;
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
  idempotencyRecords: IdempotencyRecord;
  rollups: Stored<{ keys: string; values: Binary; spreads?: Binary }>;
  settings: Stored<{ value: unknown; writtenAt: Date }>;
  shares: Stored<Share>;
  summaries: Stored<Summary>;
  templates: Stored<Template & { isLatest: boolean }>;
  users: Stored<User>;
  webhooks: Stored<Webhook>;
  workflows: WorkflowDocument;
}
