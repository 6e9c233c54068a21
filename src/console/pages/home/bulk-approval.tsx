import type { VNode } from 'preact';
import { route, type BodyOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import type { Task } from '../../api/types.ts';
import { counted, joined, rupees, sumOf } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import { announce } from '../../parts/announcements.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Named, Table } from '../../parts/layout.tsx';
import { useMarks } from './task-marks.ts';

const CHANGED = 'It has changed since you chose it. Open it and look again.';
const GONE = 'It no longer waits for you.';

interface Props {
  /** The tasks as they were when they were chosen. */
  chosen: Task[];
  present: Task[];
  onDone: () => void;
}

/** Each approval sends the `ETag` that its row had when it was chosen, so a request that has changed since is left out. */
export function BulkApproval({ chosen, present, onDone }: Props): VNode {
  const marksOf = useMarks();
  const nowOf = ({ number }: Task): Task | undefined => present.find((task) => task.number === number);
  const tasks = chosen.filter((task) => nowOf(task)?.etag === task.etag);
  const leftOut = chosen
    .filter((task) => !tasks.includes(task))
    .map((task) => `${task.number}, ${task.title}: ${nowOf(task) ? CHANGED : GONE}`);
  const amounts = tasks.flatMap(({ amount }) => amount ?? []);
  const sum =
    amounts.length === tasks.length
      ? ` for ${rupees(sumOf(amounts))}`
      : `, of which ${amounts.length} for ${rupees(sumOf(amounts))}`;
  const label = `Approve ${tasks.length}${amounts.length > 0 ? sum : ''}`;

  async function approve({
    body,
    confirm,
  }: Submission<BodyOf<'POST /workflows/bulk-approve'>>): Promise<string> {
    confirm(
      tasks.flatMap((task) =>
        marksOf(task).map(({ caution }) => caution && `${task.number}, ${task.title}: ${caution}`),
      ),
    );
    const items = tasks.map(({ requestId, levelId, etag }) => ({
      requestId: requestId ?? '',
      levelId: levelId ?? '',
      ifMatch: etag ?? undefined,
    }));
    const { data } = await send({
      to: route('POST /workflows/bulk-approve'),
      etag: null,
      body: { ...body, items },
    });
    const refused = tasks.flatMap(({ number, title }, position) => {
      const problem = data[position]?.problem;
      return problem ? `${number}, ${title}: ${problem.status === 412 ? CHANGED : problem.detail}` : [];
    });
    const missed = [...leftOut, ...refused];
    if (missed.length > 0)
      announce(
        `${missed.length} of the ${chosen.length} that you chose ${missed.length === 1 ? 'was' : 'were'} not approved:`,
        'warn',
        missed,
      );
    onDone();
    return refused.length < tasks.length
      ? `Approved ${counted(tasks.length - refused.length, 'request')}`
      : '';
  }

  const warnings = leftOut.map((reason) => (
    <p key={reason} class="notice warn">
      Left out: {reason}
    </p>
  ));
  return (
    <div class="bulk">
      {warnings}
      {tasks.length > 0 && (
        <Opener look="primary" label={label}>
          <Form label={label} submit={approve}>
            {(field) => (
              <>
                {warnings}
                <div class="scrolls" tabIndex={0}>
                  <Table
                    rows={tasks}
                    columns={{
                      Request: ({ title, number, dealerName }) => (
                        <Named name={title} note={joined(number, dealerName)} />
                      ),
                      Flags: (task) =>
                        marksOf(task).length > 0 && (
                          <span class="fault">
                            {marksOf(task)
                              .map((mark) => mark.label)
                              .join(', ')}
                          </span>
                        ),
                      Amount: ({ amount }) => amount,
                    }}
                  />
                </div>
                <Field name={field('comments')} label="Comment" kind="long" hint="Optional" />
              </>
            )}
          </Form>
        </Opener>
      )}
    </div>
  );
}
