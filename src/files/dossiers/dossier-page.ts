// The page needs nothing but a browser. Unlike a PDF it can be written piece by piece, however long the trail is.
import { DateTime } from 'luxon';
import type { FormKind } from '../../../models/vocabulary.ts';
import { formatDay } from '../../domain/calendar/days.ts';
import { settlementStateOf } from '../../domain/claims/claim.ts';
import type { Dossier } from '../../domain/dossiers/dossier.ts';
import type { Absence, DossierFile } from '../../domain/dossiers/files.ts';
import {
  askedTotal,
  countedPaise,
  countedTotal,
  filesOf,
  notesOf,
  type Form,
} from '../../domain/forms/form.ts';
import { formatPaise } from '../../domain/money.ts';
import { describeRecoveryEntry, outstandingOf, type Recovery } from '../../domain/recoveries/recovery.ts';
import type { CreditNote, Invoice } from '../../domain/settlement/documents.ts';
import { tdsOn } from '../../domain/tax/tds.ts';
import { inWords } from '../../domain/text.ts';
import { decidedAtOf, standInNames } from '../../domain/workflows/workflow.ts';
import { facts, link, markupOf, table, tag, type Html, type Part } from './html.ts';
import { nameAndAddress, trailRow } from './trail-entries.ts';

const HEAD = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.2rem; border-bottom: 2px solid #d5dae1 }
table { border-collapse: collapse; margin: 0.6rem 0 }
th, td { text-align: left; vertical-align: top; padding: 0.3rem 1rem 0.3rem 0; border-bottom: 1px solid #d5dae1 }
td, p, blockquote { white-space: pre-line; overflow-wrap: break-word }
code { overflow-wrap: anywhere }
small { display: block; color: #5a6575 }
blockquote { margin: 0.2rem 0; padding-left: 0.7rem; border-left: 3px solid #d5dae1 }
aside { border: 2px solid #b3261e; padding: 0 1rem }
</style>
`;

const FORM_TITLES: Record<FormKind, string> = { PROPOSAL: 'Proposal', COMPLETION: 'Expenses' };

const ABSENCES: Record<Absence, string> = {
  MISSING: 'Missing from storage',
  DAMAGED: 'Damaged, and left out',
  NO_ROOM: 'Left out for lack of room',
};

/** What every part of the page needs. */
interface Wording {
  when: (at: Date) => string;
  originOf: (form: Form) => string;
  fileWithId: (attachmentId: string) => Part;
}

const fileLink = ({ path, fileName, absence }: DossierFile): Part =>
  absence ? [fileName, ' ', tag('mark', ABSENCES[absence])] : link(path, fileName);

function claimPart(
  { workflow, claim, flags, fieldDefinitions }: Dossier['request'],
  { when }: Wording,
): Part {
  const { dealer, budgetTracking: figures } = claim;
  const settlementState = settlementStateOf(claim);
  return [
    tag('h2', 'The claim'),
    facts([
      ['Description', workflow.description],
      ['Dealer', `${dealer.name} (${dealer.code})`],
      ['Region', dealer.region],
      ['Activity', [claim.activityType, claim.activityDate && ` on ${formatDay(claim.activityDate)}`]],
      ['Budget', claim.budgetCode],
      ['Programme', claim.programmeCode],
      ['External id', workflow.externalId],
      ...fieldDefinitions.map(({ key, label }): [string, Part] => [
        label,
        String(workflow.fields?.[key] ?? ''),
      ]),
      ['Initiator', nameAndAddress(workflow.initiator)],
      ['Opened', when(workflow.createdAt)],
      ['Status', inWords(workflow.status)],
      [
        'Settlement',
        settlementState === 'AWAITING_CREDIT_NOTE' ? 'Awaiting payment' : inWords(settlementState),
      ],
      ['Proposed', formatPaise(figures.proposedBudget)],
      ['Approved', formatPaise(figures.approvedBudget)],
      ['Spent', formatPaise(figures.utilizedBudget)],
      ['Payable, without GST', formatPaise(figures.payableAmount)],
      ['Flags', flags.map(({ message }) => tag('div', message))],
    ]),
    workflow.approvalLevels.length > 0 && [
      tag('h2', 'Levels'),
      table(workflow.approvalLevels, {
        Level: ({ levelName }) => levelName,
        Approvers: ({ approvers }) => approvers.map(nameAndAddress).join(', '),
        Status: ({ status, isImported }) => [inWords(status), isImported && ', before it was imported'],
        'In their place': (level) => standInNames(level).join(', '),
        Decided: (level) => {
          const at = decidedAtOf(level);
          return at && when(at);
        },
      }),
    ],
  ];
}

const formPart = (title: string, form: Form, { originOf, fileWithId }: Wording): Part => [
  tag('h3', title),
  tag(
    'p',
    `${originOf(form)}. `,
    `It asks for ${formatPaise(askedTotal(form))}, of which ${formatPaise(countedTotal(form))} counts.`,
  ),
  form.comments && tag('blockquote', form.comments),
  table(form.lines, {
    Line: ({ description, category }) => [description, tag('small', category)],
    Bill: ({ billNumber, date }) => [billNumber, tag('small', date && formatDay(date))],
    Asked: ({ amountPaise }) => formatPaise(amountPaise),
    Counts: (line) => (line.isApproved === false ? 'Declined' : formatPaise(countedPaise(line))),
    "Submitter's note": (line) => notesOf(line).submitterNotes,
    "Reviewer's note": (line) => notesOf(line).reviewerNotes,
    Files: (line) => filesOf(line).map((attachmentId) => tag('div', fileWithId(attachmentId))),
  }),
];

const invoiceFacts = (invoice: Invoice, { when, fileWithId }: Wording): Html =>
  facts([
    ['Invoice', `${invoice.invoiceNumber} of ${formatDay(invoice.invoiceDate)}`],
    ['Booked on', formatDay(invoice.bookedOn)],
    ["Dealer's GSTIN", invoice.dealerGstin],
    ['Billed to', invoice.companyGstin],
    ['IRN', invoice.irn],
    ['Taxable value', formatPaise(invoice.taxableValuePaise)],
    ['GST', formatPaise(invoice.cgstPaise + invoice.sgstPaise + invoice.utgstPaise + invoice.igstPaise)],
    ['Round-off', invoice.roundOffPaise ? formatPaise(invoice.roundOffPaise) : null],
    ['Total', formatPaise(invoice.totalPaise)],
    ['TDS', formatPaise(tdsOn(invoice))],
    ['File', invoice.attachmentId && fileWithId(invoice.attachmentId)],
    ['Recorded', `By ${nameAndAddress(invoice.recordedBy)} on ${when(invoice.recordedAt)}`],
  ]);

const creditNoteFacts = (note: CreditNote, { when }: Wording): Html =>
  facts([
    ['Credit note', `${note.creditNoteNumber} of ${formatDay(note.date)}`],
    ['Amount, before TDS', formatPaise(note.amountPaise)],
    ['Recorded', `By ${nameAndAddress(note.recordedBy)} on ${when(note.recordedAt)}`],
  ]);

function settlementPart({ claim }: Dossier['request'], wording: Wording): Part {
  const { invoice, creditNote, payment, voided } = claim;
  if (!invoice && voided.length === 0) return null;
  return [
    tag('h2', 'Settlement'),
    invoice && invoiceFacts(invoice, wording),
    creditNote && creditNoteFacts(creditNote, wording),
    payment?.isApproved &&
      facts([
        ['Payment', `${payment.paymentNumber} of ${formatDay(payment.date)}`],
        ['Status', inWords(payment.status)],
        ['Reference', payment.reference],
      ]),
    voided.map((entry) => [
      tag('h3', `Voided by ${nameAndAddress(entry.voidedBy)} on ${wording.when(entry.voidedAt)}`),
      tag('blockquote', entry.reason),
      entry.invoice && invoiceFacts(entry.invoice, wording),
      entry.creditNote && creditNoteFacts(entry.creditNote, wording),
    ]),
  ];
}

const recoveryPart = (recovery: Recovery): Part => [
  tag('h3', `Recovery ${recovery.recoveryNumber}`),
  table(recovery.entries, {
    Date: ({ date }) => formatDay(date),
    What: describeRecoveryEntry,
    Owed: ({ amountPaise }) => formatPaise(amountPaise),
  }),
  tag('p', `The dealer still owes ${formatPaise(outstandingOf(recovery))} of it.`),
];

const filesPart = (files: DossierFile[], { when }: Wording): Part => [
  tag('h2', 'Files'),
  files.length === 0
    ? tag('p', 'No file is attached.')
    : table(files, {
        File: (file) => [
          fileLink(file),
          file.staffOnly && [' ', tag('mark', 'Staff only')],
          tag('small', file.path),
        ],
        Attached: ({ uploadedBy, uploadedAt }) => [
          nameAndAddress(uploadedBy),
          tag('small', when(uploadedAt)),
        ],
        Bytes: ({ sizeBytes }) => sizeBytes,
        'SHA-256 when attached': ({ sha256 }) => tag('code', sha256),
      }),
];

/** `data` are the other files of the dossier that the page points to. */
export async function* dossierPage(
  { request, importedAt, revisions, recoveries, files, readTrail, gaps, reader, madeAt }: Dossier,
  data: { path: string; what: string }[],
  zone: string,
): AsyncGenerator<string> {
  const { workflow, forms } = request;
  const byId = new Map(files.map((file) => [file.attachmentId, fileLink(file)]));
  const wording: Wording = {
    when: (at) => DateTime.fromJSDate(at, { zone }).toFormat('d LLL yyyy, HH:mm:ss', { locale: 'en-US' }),
    originOf: ({ submittedBy, submittedAt }) =>
      importedAt && submittedAt <= importedAt
        ? `Imported from a file on ${wording.when(importedAt)}`
        : `Submitted by ${nameAndAddress(submittedBy)} on ${wording.when(submittedAt)}`,
    fileWithId: (attachmentId) => byId.get(attachmentId) ?? 'A file that is no longer attached',
  };
  const title = `Dossier of ${workflow.requestNumber}`;
  yield HEAD;
  yield markupOf([
    tag('title', title),
    tag('h1', `${title}: ${workflow.title}`),
    tag(
      'p',
      `Made for ${nameAndAddress(reader)} on ${wording.when(madeAt)}. It holds what that reader may see. Times are in ${zone}.`,
    ),
    gaps.length > 0
      ? tag(
          'aside',
          tag('h3', 'This dossier is not complete'),
          gaps.map((gap) => tag('p', gap)),
        )
      : tag('p', 'The stored history and every file matched their checksums.'),
    claimPart(request, wording),
    tag('h2', 'Who did what'),
  ]);
  yield '<table>\n<tr><th>When</th><th>Who</th><th>What</th></tr>\n';
  for await (const entries of readTrail())
    for (const entry of entries) yield markupOf(trailRow(entry, reader, wording.when));
  yield '</table>\n';
  if (forms.PROPOSAL ?? forms.COMPLETION) yield markupOf(tag('h2', 'Forms and their revisions'));
  for (const kind of ['PROPOSAL', 'COMPLETION'] as const) {
    for (const { revisionNumber, snapshot, timestamp } of revisions.filter((each) => each.kind === kind)) {
      const heading = `${FORM_TITLES[kind]}, revision ${revisionNumber}, replaced on ${wording.when(timestamp)}`;
      yield markupOf(formPart(heading, snapshot, wording));
    }
    const latest = forms[kind];
    if (latest) yield markupOf(formPart(`${FORM_TITLES[kind]}, as last submitted`, latest, wording));
  }
  const sums = {
    path: 'SHA256SUMS',
    what: 'The checksum of every other file. "sha256sum -c SHA256SUMS" checks them.',
  };
  yield markupOf([
    settlementPart(request, wording),
    recoveries.length > 0 && [tag('h2', 'Recoveries'), recoveries.map(recoveryPart)],
    filesPart(files, wording),
    tag('h2', 'Also in this dossier'),
    table([...data, sums], { File: ({ path }) => link(path, path), Holds: ({ what }) => what }),
  ]);
}
