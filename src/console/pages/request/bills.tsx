// The files in a form of lines: beside their line, or waiting for their user to name one.
import type { VNode } from 'preact';
import { amountIn } from '../../amounts.ts';
import type { Attachment, Reading } from '../../api/types.ts';
import { attachmentIdOf, uploads } from '../../api/uploads.ts';
import { day, joined, rupees, sumOf } from '../../format.ts';
import { UnsentFile, UnsentFiles } from '../../parts/unsent-files.tsx';
import { TakeBack } from './attachments.tsx';
import { linesOf, type OpenRequest } from './open-request.ts';
import { Receipt, useReadings } from './receipt.tsx';
import type { BillFacts, TypedLine } from './typed-lines.ts';

export const NEW_LINE = 'new';
const NO_LINE = 'none';

export interface Desk {
  request: OpenRequest;
  attachments: Attachment[];
  lines: TypedLine[];
  /** Takes a file off any line, and puts it on the one with this key, if there is one. */
  move: (fileId: string, lineKey?: string) => void;
  change: (lineKey: string, fields: Partial<TypedLine>) => void;
}

/** Bills are often rounded to the rupee. */
export const isSameAmount = (typed: number, billed: number): boolean => Math.abs(typed - billed) <= 1;

/** The sum of these bills without GST. It is null unless each one shows that, because a total may include GST. */
export function amountWithoutGst(readings: (Reading | undefined)[]): number | null {
  const values = readings.flatMap((reading) => reading?.taxableValue ?? []);
  return values.length > 0 && values.length === readings.length ? sumOf(values) : null;
}

/** The attached files that are on no line of this form, nor a quote of the proposal before it. */
export function looseFilesOf({
  request,
  attachments,
  lines,
}: Pick<Desk, 'request' | 'attachments' | 'lines'>): Attachment[] {
  const quotes = request.may('submitCompletion') ? linesOf(request.proposalDetails) : [];
  const placed = [
    ...lines.flatMap(({ files }) => files.map(attachmentIdOf)),
    ...quotes.flatMap(({ attachmentIds }) => attachmentIds),
  ];
  return attachments.filter(({ attachmentId, staffOnly }) => !staffOnly && !placed.includes(attachmentId));
}

function Bill({ desk, fileId, line }: { desk: Desk; fileId: string; line?: TypedLine }): VNode {
  const { request, attachments, lines, move } = desk;
  const unsent = uploads.use().find(({ uploadId, file }) => uploadId === fileId && file);
  const file = attachments.find(({ attachmentId }) => attachmentId === attachmentIdOf(fileId));
  if (unsent) return <UnsentFile upload={unsent} onRemoved={() => move(fileId)} />;
  if (!file)
    return (
      <small class="fault">
        A file of this line is no longer attached.{' '}
        <button type="button" class="quiet" onClick={() => move(fileId)}>
          Take it off the line
        </button>
      </small>
    );
  return (
    <div class="bill" role="group" aria-label={file.fileName}>
      <Receipt requestId={request.requestId} attachmentId={file.attachmentId} isSmall />
      <div class="buttons">
        <small>{file.fileName}</small>
        <select
          aria-label={`Line for ${file.fileName}`}
          value=""
          onChange={({ currentTarget }) => move(fileId, currentTarget.value)}
        >
          <option value="" disabled>
            {line ? 'Move it…' : 'Which line is it for?'}
          </option>
          {lines
            .filter(({ key, description }) => description && key !== line?.key)
            .map(({ key, description }) => (
              <option key={key} value={key}>
                {description}
              </option>
            ))}
          <option value={NEW_LINE}>A new line</option>
          {line && <option value={NO_LINE}>No line</option>}
        </select>
        {file.mayTakeBack && <TakeBack request={request} file={file} onDone={() => move(fileId)} />}
      </div>
    </div>
  );
}

/** Offers what the line's bills say, as far as it differs from the line. */
function Suggestion({
  desk: { request, attachments, change },
  line,
}: {
  desk: Desk;
  line: TypedLine;
}): VNode | null {
  const attachedIds = line.files
    .map(attachmentIdOf)
    .filter((id) => attachments.some(({ attachmentId }) => attachmentId === id));
  const readings = useReadings(
    attachedIds.map((attachmentId) => ({ requestId: request.requestId, attachmentId })),
  );
  const amount = attachedIds.length === line.files.length ? amountWithoutGst(readings) : null;
  const { date, billNumber, vendor } = (request.may('submitCompletion') && readings[0]) || {};
  const offered: Partial<BillFacts> = {
    ...(amount !== null && amount !== amountIn(line.amount) && { amount: String(amount) }),
    ...(date && !line.date && { date }),
    ...(billNumber && !line.billNumber && { billNumber }),
  };
  const label = joined(
    offered.amount &&
      `${rupees(Number(offered.amount))} without GST${readings.length > 1 ? `, from ${readings.length} bills` : ''}`,
    offered.date && day(offered.date),
    offered.billNumber && `bill ${offered.billNumber}`,
  );
  const use = (): void =>
    change(line.key, {
      ...offered,
      description: line.description || (vendor ?? ''),
      taken: { ...line.taken, ...offered },
    });
  return label ? (
    <button type="button" onClick={use}>
      Use {label}
    </button>
  ) : null;
}

export const BillsOfLine = ({ desk, line }: { desk: Desk; line: TypedLine }): VNode => (
  <div class="wide bills">
    {line.files.map((fileId) => (
      <Bill key={fileId} desk={desk} fileId={fileId} line={line} />
    ))}
    <Suggestion desk={desk} line={line} />
  </div>
);

export function LooseBills({ desk }: { desk: Desk }): VNode {
  const loose = looseFilesOf(desk);
  const placedIds = desk.lines.flatMap(({ files }) => files);
  return (
    <>
      <UnsentFiles
        which={({ requestId, uploadId }) =>
          requestId === desk.request.requestId && !placedIds.includes(uploadId)
        }
      />
      {loose.length > 0 && (
        <fieldset class="bills">
          <legend>Files that are on no line</legend>
          {loose.map(({ attachmentId }) => (
            <Bill key={attachmentId} desk={desk} fileId={attachmentId} />
          ))}
        </fieldset>
      )}
    </>
  );
}
