import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useFormContext, useWatch } from 'react-hook-form';
import { ApiError, asApiError, newKey } from '../../api/client.ts';
import type { Values } from '../../forms/form.tsx';
import { amountIn } from '../../typed.ts';
import { describeReading } from './attachments.tsx';
import type { OpenRequest } from './open-request.ts';
import { typedLine, type LooseBill, type TypedLine } from './typed-lines.ts';
import { awaitReading, uploadFile } from './uploads.ts';

/**
 * A file that is being uploaded. `lineKey` names the line that it was chosen for, if any. It is a key and not a
 * position, because lines can be added and removed during the upload.
 */
interface Upload {
  key: string;
  file: File;
  lineKey: string | null;
  problem?: string;
}

export interface Bills {
  uploads: Upload[];
  add: (files: File[], lineKey: string | null) => void;
  retry: (upload: Upload) => void;
  drop: (upload: Upload) => void;
  /** Resolves once every file is sent and read. Rejects if one failed. */
  settled: () => Promise<void>;
  place: (bill: LooseBill, lineKey: string) => void;
}

const NEW_LINE = 'new';
/** A bill is matched to a line automatically only if their amounts differ by at most this share of the bill's. */
const MAX_DIFFERENCE = 0.3;

/** Lines are without GST, so a bill gives its value before tax where it shows that. */
const amountOn = ({ reading }: LooseBill): number | null => reading?.taxableValue ?? reading?.total ?? null;

function nearestLine(lines: TypedLine[], amount: number): TypedLine | undefined {
  const distanceOf = (line: TypedLine): number =>
    Math.abs((amountIn(line.amount) ?? Infinity) - amount) / amount;
  const [first, second] = lines
    .filter((line) => line.files.length === 0 && distanceOf(line) <= MAX_DIFFERENCE)
    .sort((one, other) => distanceOf(one) - distanceOf(other));
  return first && second && distanceOf(first) === distanceOf(second) ? undefined : first;
}

export function useBills(request: OpenRequest, list: string, append: (line: TypedLine) => void): Bills {
  const { getValues, setValue } = useFormContext<Values>();
  const [uploads, setUploads] = useState<Upload[]>([]);
  const work = useRef({ running: new Set<Promise<void>>(), failed: new Map<string, Upload>() }).current;
  const linesNow = (): TypedLine[] => getValues(list) as TypedLine[];
  const looseNow = (): LooseBill[] => (getValues('loose') ?? []) as LooseBill[];
  const without = ({ attachmentId }: LooseBill): LooseBill[] =>
    looseNow().filter((other) => other.attachmentId !== attachmentId);

  function place(bill: LooseBill, lineKey: string): void {
    const { attachmentId, reading } = bill;
    const position = linesNow().findIndex(({ key }) => key === lineKey);
    const line = linesNow()[position];
    const facts = {
      amount: String(amountOn(bill) ?? ''),
      date: reading?.date ?? '',
      billNumber: reading?.billNumber ?? '',
    };
    if (lineKey === NEW_LINE)
      append(typedLine({ ...facts, description: reading?.vendor ?? '', files: [attachmentId] }));
    else if (line) {
      // What was read from the bill fills only fields that are empty or still hold the proposed amount, so that it
      // never replaces what the dealer typed.
      const isUntouched = line.files.length === 0 && (line.amount === '' || line.amount === line.proposed);
      const filled = {
        amount: isUntouched ? facts.amount : '',
        date: line.date ? '' : facts.date,
        billNumber: line.billNumber ? '' : facts.billNumber,
      };
      for (const [field, value] of Object.entries(filled))
        if (value) setValue<string>(`${list}.${position}.${field}`, value);
      setValue<string>(`${list}.${position}.files`, [...line.files, attachmentId]);
    }
    // A bill whose line has been removed meanwhile waits to be placed again.
    setValue(
      'loose',
      line || lineKey === NEW_LINE || lineKey === '' ? without(bill) : [...without(bill), bill],
    );
  }

  async function readAndPlace(bill: LooseBill): Promise<void> {
    const read = { ...bill, isRead: true, reading: await awaitReading(request, bill.attachmentId) };
    if (without(bill).length === looseNow().length) return;
    const amount = amountOn(read);
    const lineKey = bill.lineKey ?? (amount ? nearestLine(linesNow(), amount)?.key : undefined);
    if (lineKey) place(read, lineKey);
    else setValue('loose', [...without(read), read]);
  }

  function track(running: Promise<void>): void {
    work.running.add(running);
    void running.finally(() => work.running.delete(running));
  }

  function drop({ key }: Upload): void {
    work.failed.delete(key);
    setUploads((all) => all.filter((other) => other.key !== key));
  }

  async function send(upload: Upload): Promise<void> {
    const show = (state: Upload): void =>
      setUploads((all) => [...all.filter(({ key }) => key !== upload.key), state]);
    work.failed.delete(upload.key);
    show({ ...upload, problem: undefined });
    try {
      const { attachmentId, fileName } = await uploadFile(request, upload.file, upload.key);
      const bill = { attachmentId, fileName, lineKey: upload.lineKey, isRead: false, reading: null };
      setValue('loose', [...looseNow(), bill]);
      drop(upload);
      await readAndPlace(bill);
    } catch (error) {
      work.failed.set(upload.key, upload);
      show({ ...upload, problem: asApiError(error).message });
    }
  }

  useEffect(() => {
    for (const bill of looseNow()) if (!bill.isRead) track(readAndPlace(bill));
    const retryAll = (): void => work.failed.forEach((upload) => track(send(upload)));
    addEventListener('online', retryAll);
    return () => removeEventListener('online', retryAll);
  }, []);

  return {
    uploads,
    place,
    drop,
    add: (files, lineKey) => files.forEach((file) => track(send({ key: newKey(), file, lineKey }))),
    retry: (upload) => track(send(upload)),
    settled: async () => {
      while (work.running.size > 0) await Promise.all(work.running);
      if (work.failed.size > 0)
        throw new ApiError({ status: 0, detail: 'A file could not be sent. Try it again, or remove it.' });
    },
  };
}

/** Lists the files that are on no line yet: those on their way, and those whose line is not clear. */
export function LooseBills({ bills, list }: { bills: Bills; list: string }): VNode {
  const loose = (useWatch<Values>({ name: 'loose' }) ?? []) as LooseBill[];
  const lines = (useWatch<Values>({ name: list }) as TypedLine[]).filter(({ description }) => description);
  return (
    <ul class="feed">
      {bills.uploads.map((upload) => (
        <li key={upload.key}>
          {upload.file.name}
          {upload.problem === undefined ? (
            <small>Sending…</small>
          ) : (
            <div class="buttons">
              <small class="fault" role="alert">
                {upload.problem}
              </small>
              <button type="button" class="quiet" onClick={() => bills.retry(upload)}>
                Try again
              </button>
              <button type="button" class="quiet" onClick={() => bills.drop(upload)}>
                Remove
              </button>
            </div>
          )}
        </li>
      ))}
      {loose.map((bill) => (
        <li key={bill.attachmentId} class="heading">
          <div>
            {bill.fileName}
            <small>{bill.isRead ? describeReading(bill.reading) : 'Reading…'}</small>
          </div>
          <select
            aria-label={`Line for ${bill.fileName}`}
            value="ask"
            onChange={({ currentTarget }) => bills.place(bill, currentTarget.value)}
          >
            <option value="ask" disabled>
              Which line is it for?
            </option>
            {lines.map(({ key, description }) => (
              <option key={key} value={key}>
                {description}
              </option>
            ))}
            <option value={NEW_LINE}>A new line</option>
            <option value="">None</option>
          </select>
        </li>
      ))}
    </ul>
  );
}
