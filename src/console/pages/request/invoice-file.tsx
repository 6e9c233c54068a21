// The file in the form for an invoice: what it suggests, and where it disagrees with what is typed.
import type { VNode } from 'preact';
import { useFormContext } from 'react-hook-form';
import type { BodyOf } from '../../api/routes.ts';
import type { Reading } from '../../api/types.ts';
import { addUpload, attachmentIdOf, uploads } from '../../api/uploads.ts';
import { day, joined, rupees } from '../../format.ts';
import { GroupProblem, useTyped } from '../../forms/fields.tsx';
import type { Values } from '../../forms/merge.ts';
import { namesIn } from '../../forms/names.ts';
import { FileButton } from '../../parts/buttons.tsx';
import { Loaded } from '../../parts/states.tsx';
import { UnsentFile } from '../../parts/unsent-files.tsx';
import { TakeBack } from './attachments.tsx';
import { isSameAmount } from './bills.tsx';
import { isSameText, useAttachments, type OpenRequest } from './open-request.ts';
import { Receipt, useReadings, type FileRef } from './receipt.tsx';

type Taken = Partial<Record<'invoiceNumber' | 'invoiceDate' | 'irn', string>>;

export type TypedInvoice = BodyOf<'POST /dealer-claims/:requestId/invoice'> & {
  isSplit: boolean;
  /** What the user took over from the file. It is emptied again if the file is taken off. */
  taken?: Taken;
};

const field = namesIn<TypedInvoice>();

function Suggestion(file: FileRef): VNode | null {
  const { setValue } = useFormContext<Values>();
  const [reading] = useReadings([file]);
  const isTaken = useTyped(field('invoiceNumber')) === reading?.billNumber;
  if (!reading?.billNumber || isTaken) return null;
  const { billNumber, date, irn } = reading;
  function use(): void {
    const taken: Taken = { invoiceNumber: billNumber, irn: irn ?? '', ...(date && { invoiceDate: date }) };
    for (const [name, value] of Object.entries(taken)) setValue<string>(name, value);
    setValue<string>(field('taken'), taken);
  }
  return (
    <button type="button" onClick={use}>
      Use {joined(`number ${billNumber}`, date && day(date), irn && 'its IRN')}
    </button>
  );
}

function Attached({
  request,
  attachmentId,
  onGone,
}: {
  request: OpenRequest;
  attachmentId: string;
  onGone: () => void;
}): VNode {
  const ids = { requestId: request.requestId, attachmentId };
  const forget = (
    <button type="button" class="quiet" onClick={onGone}>
      Not this file
    </button>
  );
  return (
    <Loaded from={useAttachments(request)}>
      {(files) => {
        const file = files.find((each) => each.attachmentId === attachmentId);
        return file ? (
          <>
            <Receipt {...ids} isSmall />
            <div class="buttons">
              <Suggestion {...ids} />
              {file.mayTakeBack ? (
                <TakeBack request={request} file={file} opener="Not this file" onDone={onGone} />
              ) : (
                forget
              )}
            </div>
          </>
        ) : (
          <small class="fault">The file that you chose is no longer attached. {forget}</small>
        );
      }}
    </Loaded>
  );
}

export function InvoiceFile({ request }: { request: OpenRequest }): VNode {
  const { getValues, setValue } = useFormContext<Values>();
  const fileId = useTyped(field('attachmentId'));
  const choose = (id: string): void => setValue<string>(field('attachmentId'), id);
  const unsent = uploads.use().find(({ uploadId, file }) => uploadId === fileId && file);
  function takeOff(): void {
    const { taken = {} } = getValues() as Partial<TypedInvoice>;
    for (const [name, value] of Object.entries(taken))
      if (getValues(name) === value) setValue<string>(name, '');
    setValue<string>(field('taken'), undefined);
    choose('');
  }
  return (
    <div class="bills">
      {!fileId && (
        <FileButton
          label="Add the invoice's file"
          onFiles={([chosen]) => chosen && choose(addUpload(request.requestId, chosen))}
        />
      )}
      {unsent && <UnsentFile upload={unsent} onRemoved={takeOff} />}
      {fileId && !unsent && (
        <Attached request={request} attachmentId={attachmentIdOf(fileId)} onGone={takeOff} />
      )}
      <GroupProblem name={field('attachmentId')} label="The invoice's file" />
    </div>
  );
}

/** Says where an invoice differs from what was read from its file. A reading can be wrong, so none of it stops anyone. */
export function mismatchesOf(
  typed: { invoiceNumber?: string; taxable: number; total: number },
  { billNumber, total, taxableValue }: Reading,
): (string | false)[] {
  const amount = (what: string, entered: number, read: number | null): string | false =>
    read !== null &&
    !isSameAmount(entered, read) &&
    `The invoice comes to ${rupees(entered)} ${what}, and its file shows ${rupees(read)}.`;
  return [
    billNumber !== null &&
      typed.invoiceNumber !== undefined &&
      !isSameText(typed.invoiceNumber, billNumber) &&
      `You entered the number ${typed.invoiceNumber}, and the file shows ${billNumber}.`,
    total === null ? amount('before GST', typed.taxable, taxableValue) : amount('in all', typed.total, total),
  ];
}
