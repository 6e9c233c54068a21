import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useFieldArray, useFormContext, useWatch } from 'react-hook-form';
import { amountIn } from '../../amounts.ts';
import { asApiError, call } from '../../api/client.ts';
import { useApi } from '../../api/queries.ts';
import { route, type BodyOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import type { Attachment, Level } from '../../api/types.ts';
import { addUpload, allSent, attachmentIdOf, uploads } from '../../api/uploads.ts';
import { counted, day, joined, rupees, sumOf } from '../../format.ts';
import { Field, GroupProblem } from '../../forms/fields.tsx';
import { fieldError, Form, Submit, type Submission } from '../../forms/form.tsx';
import type { Values } from '../../forms/merge.ts';
import { namesIn, rowOf, type Name } from '../../forms/names.ts';
import { draftOfTurn } from '../../hooks/stored.ts';
import { announce } from '../../parts/announcements.tsx';
import { FileButton } from '../../parts/buttons.tsx';
import { Card } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { linesIn, type Pasted, type PastedLine } from '../../pasted-lines.ts';
import { LooseBills, NEW_LINE, type Desk } from './bills.tsx';
import { cautionsOf } from './line-cautions.ts';
import { LineRow } from './line-row.tsx';
import { linesOf, useAttachments, type OpenRequest } from './open-request.ts';
import { fromProposal, isBlank, resubmitted, typedLine, withoutFile, type TypedLine } from './typed-lines.ts';

type Proposed = BodyOf<'POST /workflows/:requestId/proposal'>;
type Spent = BodyOf<'POST /workflows/:requestId/completion'>;
type Typed = Record<'costBreakup' | 'expenses', TypedLine[]> & Pick<Proposed & Spent, 'comments'>;

const field = namesIn<Typed>();

const KINDS = {
  proposal: {
    title: 'Propose the costs',
    label: 'Send the proposal',
    list: field('costBreakup'),
    done: 'The proposal is sent',
  },
  completion: {
    title: 'Report what you spent',
    label: 'Send the expenses',
    list: field('expenses'),
    done: 'The expenses are sent',
  },
};

function CopyEarlier({
  request,
  onCopied,
}: {
  request: OpenRequest;
  onCopied: (lines: TypedLine[]) => void;
}): VNode {
  const copy = (requestId: string): Promise<void> =>
    call(route('GET /dealer-claims/:requestId', { requestId })).then(
      ({ data }) => onCopied(fromProposal(data.proposalDetails)),
      (error: unknown) => announce(asApiError(error).message, 'warn'),
    );
  return (
    <Loaded from={useApi(route('GET /dealer-claims', { dealerCode: request.claim?.dealer.code }))} isQuiet>
      {({ data }) => {
        const earlier = data.filter(
          ({ requestId, budgetTracking }) =>
            requestId !== request.requestId && budgetTracking.proposedBudget > 0,
        );
        return (
          earlier.length > 0 && (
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
          )
        );
      }}
    </Loaded>
  );
}

function announcePasted({ lines, totals, doubtful }: Pasted): void {
  const named = ({ description, amount }: PastedLine): string => `“${`${description} ${amount}`.trim()}”`;
  const notes = [
    ...totals.map((row) => `${named(row)} is a total, so it was left out.`),
    ...(doubtful
      ? [`${named(doubtful)} may be the total of the lines above it. If it is, remove that line.`]
      : []),
  ];
  announce(`Pasted ${counted(lines.length, 'line')}`, notes.length > 0 ? 'warn' : 'good', notes);
}

interface LinesProps {
  request: OpenRequest;
  attachments: Attachment[];
  list: Name<TypedLine[]>;
  label: string;
  /** Is given a function that removes the blank lines, so that a refusal's line numbers are those on screen. */
  tidy: { current: () => void };
}

function Lines({ request, attachments, list, label, tidy }: LinesProps): VNode {
  const { getValues, setValue } = useFormContext<Values>();
  const { fields, append, insert, remove } = useFieldArray<Record<string, TypedLine[]>>({ name: list });
  const lines = useWatch<Values>({ name: list }) as TypedLine[];
  const linesNow = (): TypedLine[] => getValues(list as string) as TypedLine[];
  const add = (added: TypedLine[]): void =>
    insert(linesNow().findLastIndex((line) => !isBlank(line)) + 1, added, { shouldFocus: false });
  // A file's id changes once it is attached, so the lines are drawn again whenever an upload moves on.
  uploads.use();

  // There is always an empty line to type in, so nobody has to ask for one.
  const last = lines.at(-1);
  useEffect(() => {
    const current = linesNow().at(-1);
    if (!current || !isBlank(current)) append(typedLine(), { shouldFocus: false });
  }, [lines.length, last && isBlank(last)]);
  tidy.current = () =>
    remove(
      linesNow().flatMap((line, position, all) =>
        isBlank(line) && position < all.length - 1 ? [position] : [],
      ),
    );

  function change(lineKey: string, changed: Partial<TypedLine>): void {
    const position = linesNow().findIndex(({ key }) => key === lineKey);
    for (const [name, value] of Object.entries(changed))
      setValue<string>(`${list}.${position}.${name}`, value);
  }
  function move(fileId: string, lineKey?: string): void {
    for (const line of linesNow().filter(({ files }) => files.includes(fileId)))
      change(line.key, withoutFile(line, fileId));
    const target = linesNow().find(({ key }) => key === lineKey);
    if (target) change(target.key, { files: [...target.files, fileId] });
    if (lineKey === NEW_LINE) add([typedLine({ files: [fileId] })]);
  }
  function onPaste(event: ClipboardEvent): void {
    const pasted = linesIn(event.clipboardData?.getData('text') ?? '');
    if (!pasted) return;
    event.preventDefault();
    add(pasted.lines.map(typedLine));
    announcePasted(pasted);
  }

  const desk: Desk = { request, attachments, lines, move, change };
  const isExpenses = request.may('submitCompletion');
  const claimBy = request.claim?.programme?.claimBy;
  const amounts = lines.filter((line) => !isBlank(line)).map(({ amount }) => amountIn(amount));
  const unread = amounts.filter((amount) => amount === null).length;
  return (
    <>
      <div class="buttons starters">
        {isExpenses && (
          <FileButton
            label="Add photos of your bills"
            accept="image/*,.heic,.pdf"
            isMany
            onFiles={(files) => files.forEach((file) => addUpload(request.requestId, file))}
          />
        )}
        {!isExpenses && request.claim && <CopyEarlier request={request} onCopied={add} />}
        <small>
          {isExpenses
            ? `Enter what each item really cost, without GST.${claimBy ? ` The programme's last day for this is ${day(claimBy)}.` : ''}`
            : 'Amounts are without GST. You can paste rows from a spreadsheet.'}
        </small>
      </div>
      <LooseBills desk={desk} />
      <GroupProblem name={list} label="Lines" />
      <div onPaste={onPaste}>
        {fields.map(({ id }, position) => (
          <LineRow
            key={id}
            desk={desk}
            name={rowOf(list, position)}
            position={position}
            onRemove={() => remove(position)}
          />
        ))}
      </div>
      <Field name={field('comments')} label="Comment" kind="long" />
      <div class="buttons verdict">
        <Submit look="primary">{label}</Submit>
        <strong class="apart">
          Total {rupees(sumOf(amounts.map((amount) => amount ?? 0)))}
          {unread > 0 && <small class="fault">and {counted(unread, 'line')} without an amount</small>}
        </strong>
      </div>
    </>
  );
}

const costItemOf = ({
  description,
  category,
  amount,
  notes,
  files,
}: TypedLine): Required<Proposed>['costBreakup'][number] & { category: string } => ({
  description,
  category,
  notes,
  amount: amountIn(amount) ?? 0,
  attachmentIds: files.map(attachmentIdOf),
});

const expenseOf = (line: TypedLine): Spent['expenses'][number] => ({
  ...costItemOf(line),
  date: line.date || null,
  billNumber: line.billNumber,
});

/** The form for the proposal or the expenses. It starts from the last submission, or else from the approved items. */
export function LinesForm({ request, level }: { request: OpenRequest; level: Level }): VNode {
  const { requestId, etag, proposalDetails, completion } = request;
  const isProposal = level.stepAction === 'DEALER_PROPOSAL';
  const { title, label, list, done } = KINDS[isProposal ? 'proposal' : 'completion'];
  const earlier = isProposal ? proposalDetails : completion;
  const [initial] = useState(() => ({
    [list]: [...(earlier ? linesOf(earlier).map(resubmitted) : fromProposal(proposalDetails)), typedLine()],
  }));
  const tidy = useRef((): void => undefined);
  const attachments = useAttachments(request);
  const latestAttachments = Object.assign(useRef({}).current, attachments);

  async function submit({ values, confirm }: Submission<Typed>): Promise<string> {
    await allSent(requestId);
    tidy.current();
    const { comments } = values() as Typed;
    const lines = (values()[list] as TypedLine[]).filter((line) => !isBlank(line));
    const lacking = lines.findIndex(({ amount }) => amountIn(amount) === null);
    if (lines.length === 0)
      throw fieldError(namesIn(rowOf(list, 0))('description'), 'Type at least one line');
    if (lacking >= 0) throw fieldError(namesIn(rowOf(list, lacking))('amount'), 'Type the amount');
    confirm(cautionsOf({ request, attachments: latestAttachments.data ?? [], lines }));
    await (isProposal
      ? send({
          to: route('POST /workflows/:requestId/proposal', { requestId }),
          etag,
          body: { costBreakup: lines.map(costItemOf), comments },
        })
      : send({
          to: route('POST /workflows/:requestId/completion', { requestId }),
          etag,
          body: { expenses: lines.map(expenseOf), comments },
        }));
    return done;
  }

  return (
    <Card title={title}>
      <Loaded from={attachments}>
        {(files) => (
          <Form draft={draftOfTurn(level.levelId, level.startedAt)} initial={initial} submit={submit}>
            <Lines {...{ request, list, label, tidy }} attachments={files} />
          </Form>
        )}
      </Loaded>
    </Card>
  );
}
