import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useFieldArray, useFormContext, useWatch } from 'react-hook-form';
import { ApiError, asApiError, read, withQuery } from '../../api/client.ts';
import { useApi } from '../../api/queries.ts';
import type { Claim, ClaimRow, Level } from '../../api/types.ts';
import { counted, day, joined, rupees, sumOf } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { fieldError, Form, type Submission, type Values } from '../../forms/form.tsx';
import { announce } from '../../parts/announcements.tsx';
import { Card } from '../../parts/layout.tsx';
import { FileButton } from '../../parts/states.tsx';
import { amountIn, linesIn } from '../../typed.ts';
import { LooseBills, useBills, type Bills } from './bills.tsx';
import { linesOf, type OpenRequest } from './open-request.ts';
import {
  fromProposal,
  isBlank,
  resubmitted,
  typedLine,
  type LooseBill,
  type TypedLine,
} from './typed-lines.ts';

const KINDS = {
  proposal: {
    title: 'Propose the costs',
    label: 'Send the proposal',
    list: 'costBreakup',
    done: 'The proposal is sent',
  },
  completion: {
    title: 'Report what you spent',
    label: 'Send the expenses',
    list: 'expenses',
    done: 'The expenses are sent',
  },
};

const USUAL_CATEGORIES = ['Venue', 'Catering', 'Printing', 'Advertising', 'Transport', 'Gifts'];

interface RowProps {
  request: OpenRequest;
  list: string;
  position: number;
  bills: Bills;
  onRemove: () => void;
}

function LineRow({ request, list, position, bills, onRemove }: RowProps): VNode | null {
  const path = `${list}.${position}`;
  const line = useWatch<Values>({ name: path }) as TypedLine | undefined;
  const { setValue } = useFormContext<Values>();
  const [isOpen, setOpen] = useState(false);
  if (!line) return null;
  const isExpense = list === 'expenses';
  const allowed = request.claim?.programme?.categories;
  const detach = (id: string): void =>
    setValue<string>(
      `${path}.files`,
      line.files.filter((other) => other !== id),
    );
  const facts = joined(
    line.files.length > 0 ? counted(line.files.length, 'file') : isExpense && !isBlank(line) && 'No bill',
    line.date && day(line.date),
    line.billNumber && `Bill ${line.billNumber}`,
    line.notes,
  );
  return (
    <div class="line" role="group" aria-label={`Line ${position + 1}`}>
      <Field name={`${path}.description`} label="Item" isBare />
      <Field name={`${path}.category`} label="Category" isBare suggestions={allowed ?? USUAL_CATEGORIES} />
      <Field name={`${path}.amount`} label="Amount" kind="amount" isBare />
      <button
        type="button"
        class="icon"
        aria-label="More"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        ⋯
      </button>
      {line.review && <small class="wide fault">{line.review}</small>}
      {facts && !isOpen && <small class="wide">{facts}</small>}
      {isOpen && (
        <div class="wide">
          <div class="fields">
            {isExpense && (
              <>
                <Field name={`${path}.date`} label="Date" kind="date" />
                <Field name={`${path}.billNumber`} label="Bill number" />
              </>
            )}
            <Field name={`${path}.notes`} label="Note" />
          </div>
          <div class="buttons">
            <FileButton
              label={isExpense ? 'Add a bill' : 'Add a quote'}
              isMany
              onFiles={(files) => bills.add(files, line.key)}
            />
            {line.files.map((id, index) => (
              <button key={id} type="button" class="quiet" onClick={() => detach(id)}>
                Take off file {index + 1}
              </button>
            ))}
            <button type="button" class="quiet" onClick={onRemove}>
              Remove the line
            </button>
          </div>
        </div>
      )}
    </div>
  );
}

function CopyEarlier({
  request,
  onCopied,
}: {
  request: OpenRequest;
  onCopied: (lines: TypedLine[]) => void;
}): VNode | null {
  const dealerCode = request.claim?.dealer.code;
  const claims =
    useApi<ClaimRow[]>(dealerCode ? withQuery('/dealer-claims', { dealerCode }) : null).data?.data ?? [];
  const earlier = claims.filter(
    ({ requestId, budgetTracking }) =>
      requestId !== request.workflow.requestId && budgetTracking.proposedBudget > 0,
  );
  const copy = (requestId: string): Promise<void> =>
    read<Claim>(`/dealer-claims/${requestId}`).then(
      ({ data }) => onCopied(fromProposal(data.proposalDetails)),
      (error: unknown) => announce(asApiError(error).message, 'warn'),
    );
  return earlier.length === 0 ? null : (
    <select
      aria-label="Copy an earlier claim"
      value=""
      onChange={({ currentTarget }) => void copy(currentTarget.value)}
    >
      <option value="" disabled>
        Copy an earlier claim…
      </option>
      {earlier.map(({ requestId, workflow, budgetTracking }) => (
        <option key={requestId} value={requestId}>
          {joined(workflow.title, rupees(budgetTracking.proposedBudget))}
        </option>
      ))}
    </select>
  );
}

/**
 * This component puts a function into `ready`, for its parent to call before submitting. That function waits for
 * the uploads and removes the blank lines.
 */
function Lines({
  request,
  list,
  label,
  ready,
}: {
  request: OpenRequest;
  list: string;
  label: string;
  ready: { current: () => Promise<void> };
}): VNode {
  const { getValues } = useFormContext<Values>();
  const { fields, append, insert, remove } = useFieldArray<Record<string, TypedLine[]>>({ name: list });
  const lines = useWatch<Values>({ name: list }) as TypedLine[];
  const linesNow = (): TypedLine[] => getValues(list) as TypedLine[];
  const add = (added: TypedLine[]): void =>
    insert(linesNow().findLastIndex((line) => !isBlank(line)) + 1, added, { shouldFocus: false });
  const bills = useBills(request, list, (line) => add([line]));
  // There is always an empty line to type in, so nobody has to ask for one.
  const last = lines.at(-1);
  useEffect(() => {
    const current = linesNow().at(-1);
    if (!current || !isBlank(current)) append(typedLine(), { shouldFocus: false });
  }, [lines.length, last && isBlank(last)]);
  ready.current = async () => {
    await bills.settled();
    remove(
      linesNow().flatMap((line, position, all) =>
        isBlank(line) && position < all.length - 1 ? [position] : [],
      ),
    );
  };

  function onPaste(event: ClipboardEvent): void {
    const pasted = linesIn(event.clipboardData?.getData('text') ?? '');
    if (!pasted) return;
    event.preventDefault();
    add(pasted.map(typedLine));
    announce(`Pasted ${counted(pasted.length, 'line')}`);
  }

  const amounts = lines.filter((line) => !isBlank(line)).map(({ amount }) => amountIn(amount));
  const unread = amounts.filter((amount) => amount === null).length;
  return (
    <>
      <div class="buttons starters">
        {list === 'expenses' ? (
          <FileButton
            label="Add photos of your bills"
            look="primary"
            accept="image/*,.heic,.pdf"
            isMany
            onFiles={(files) => bills.add(files, null)}
          />
        ) : (
          <CopyEarlier request={request} onCopied={add} />
        )}
        <small>
          {list === 'expenses'
            ? 'Amounts are filled in from them, without GST. Check each one.'
            : 'Amounts are without GST. You can paste rows from a spreadsheet.'}
        </small>
      </div>
      <LooseBills bills={bills} list={list} />
      <div onPaste={onPaste}>
        {fields.map(({ id }, position) => (
          <LineRow key={id} {...{ request, list, position, bills }} onRemove={() => remove(position)} />
        ))}
      </div>
      <Field name="comments" label="Comment" kind="long" />
      <div class="buttons verdict">
        <button class="primary">{label}</button>
        <strong class="apart">
          Total {rupees(sumOf(amounts.map((amount) => amount ?? 0)))}
          {unread > 0 && <small class="fault">and {counted(unread, 'line')} without an amount</small>}
        </strong>
      </div>
    </>
  );
}

/** The form for the proposal or the expenses. It starts from the last submission, or else from the approved items. */
export function LinesForm({ request, level }: { request: OpenRequest; level: Level }): VNode {
  const kind = level.stepAction === 'DEALER_PROPOSAL' ? 'proposal' : 'completion';
  const { title, label, list, done } = KINDS[kind];
  const earlier = kind === 'proposal' ? request.proposalDetails : request.completion;
  const [initial] = useState(() => ({
    [list]: [
      ...(earlier ? linesOf(earlier).map(resubmitted) : fromProposal(request.proposalDetails)),
      typedLine(),
    ],
  }));
  const ready = useRef(() => Promise.resolve());

  async function submit({ values, send }: Submission): Promise<string> {
    const before = JSON.stringify(
      (values()[list] as TypedLine[]).filter((line) => !isBlank(line)).map(({ amount }) => amount),
    );
    await ready.current();
    const { loose = [], comments, [list]: typed } = values() as Values & { loose?: LooseBill[] };
    const lines = (typed as TypedLine[]).filter((line) => !isBlank(line));
    const stop = (detail: string): ApiError => new ApiError({ status: 400, detail });
    if (loose.length > 0) throw stop('Say which line each file above is for.');
    if (before !== JSON.stringify(lines.map(({ amount }) => amount)))
      throw stop('A bill has just filled in an amount. Check it, and send again.');
    if (lines.length === 0) throw fieldError(`${list}.0.description`, 'type at least one line');
    const body = lines.map(({ description, category, amount, notes, date, billNumber, files }) => ({
      description,
      category,
      notes,
      amount: amountIn(amount) ?? undefined,
      attachmentIds: files,
      ...(kind === 'completion' && { date: date || null, billNumber }),
    }));
    await send({ path: `${request.path}/${kind}`, etag: request.etag, body: { [list]: body, comments } });
    return done;
  }

  return (
    <Card title={title}>
      <Form draft={`${level.levelId} ${level.startedAt ?? ''}`} initial={initial} submit={submit}>
        <Lines {...{ request, list, label, ready }} />
      </Form>
    </Card>
  );
}
