import type { VNode } from 'preact';
import type { Level } from '../../api/types.ts';
import { numberIn, rupees } from '../../format.ts';
import { rowsOf, useForm, type Values } from '../../hooks/form.ts';
import { Field, Form, Rows } from '../../parts/form.tsx';
import { Card } from '../../parts/layout.tsx';
import { Upload } from './attachments.tsx';
import { linesOf, type Line, type OpenRequest } from './open-request.ts';

const KINDS = {
  proposal: {
    title: 'Propose the costs',
    label: 'Submit the proposal',
    list: 'costBreakup',
    noun: 'Cost item',
    optional: ['category', 'notes', 'attachmentId'],
  },
  completion: {
    title: 'Report what was spent',
    label: 'Submit the expenses',
    list: 'expenses',
    noun: 'Expense',
    optional: ['date', 'billNumber', 'notes', 'attachmentId'],
  },
};

function valuesOf(list: string, lines: Line[]): Values {
  const fields = ['description', 'amount', 'category', 'date', 'billNumber', 'attachmentId'] as const;
  const cells = lines.flatMap((line, index) =>
    fields.map((field): [string, string] => [`${list}.${index}.${field}`, String(line[field] ?? '')]),
  );
  return { ...Object.fromEntries(cells), [list]: String(Math.max(1, lines.length)) };
}

/**
 * The form for the proposal or the expenses. It is filled from the last submission, or else from the approved
 * items.
 */
export function LinesForm({ request, level }: { request: OpenRequest; level: Level }): VNode {
  const kind = level.stepAction === 'DEALER_PROPOSAL' ? 'proposal' : 'completion';
  const { title, label, list, noun, optional } = KINDS[kind];
  const proposed = linesOf(request.proposalDetails);
  const approved = proposed
    .filter(({ isApproved }) => isApproved !== false)
    .map((line) => ({ ...line, amount: line.approvedAmount ?? line.amount, attachmentId: null }));
  const form = useForm(
    level.levelId,
    valuesOf(
      list,
      kind === 'proposal' ? proposed : request.completion ? linesOf(request.completion) : approved,
    ),
  );

  const lines = rowsOf(form, list).map((row) => ({
    description: form.get(`${row}.description`),
    category: form.get(`${row}.category`),
    amount: numberIn(form.get(`${row}.amount`)),
    ...Object.fromEntries(optional.map((field) => [field, form.given(`${row}.${field}`)])),
  }));
  const total =
    lines.reduce((sum, { amount }) => sum + (typeof amount === 'number' ? Math.round(amount * 100) : 0), 0) /
    100;
  const submit = (): Promise<void> =>
    request.command(form, {
      path: `${request.path}/${kind}`,
      body: { [list]: lines, comments: form.given('comments') },
    });

  return (
    <Card title={title}>
      <Form
        form={form}
        label={label}
        submit={submit}
        extra={<strong>Total {rupees(total)}, without GST</strong>}
      >
        <Rows list={list} noun={noun}>
          {(row) => (
            <>
              <Field name={`${row}.description`} label="Description" />
              <Field name={`${row}.category`} label="Category" />
              <Field name={`${row}.amount`} label="Amount (₹)" kind="amount" />
              {kind === 'completion' && <Field name={`${row}.date`} label="Date" kind="date" />}
              {kind === 'completion' && <Field name={`${row}.billNumber`} label="Bill number" />}
              {kind === 'completion' && (
                <Upload
                  request={request}
                  label="Receipt"
                  note={form.given(`${row}.attachmentId`) && 'A receipt is attached'}
                  onAttached={(id) => form.set({ [`${row}.attachmentId`]: id })}
                />
              )}
            </>
          )}
        </Rows>
        <Field name="comments" label="Comments" kind="long" hint="Optional" />
      </Form>
    </Card>
  );
}
