import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { day, joined, rupees } from '../../format.ts';
import { Badge } from '../../parts/layout.tsx';
import { describeShare } from '../../programme-rules.ts';
import { isSameText, linesOf, type Line, type OpenRequest } from './open-request.ts';
import { Receipt } from './receipt.tsx';

/** A cost item with the expense that it became. Either may be missing. */
interface CostRow {
  item?: Line;
  expense?: Line;
  /** The expense if there is one, and otherwise the cost item. */
  line: Line;
}

/** An expense is paired with the cost item of the same description, or else with the only one left in its category. */
function costRowsOf({ proposalDetails, completion }: OpenRequest): CostRow[] {
  const unpaired = new Set(linesOf(proposalDetails));
  const take = (item?: Line): Line | undefined => (item && unpaired.delete(item) ? item : undefined);
  const rows = linesOf(completion).map((expense) => ({
    expense,
    line: expense,
    item: take([...unpaired].find(({ description }) => isSameText(description, expense.description))),
  }));
  for (const row of rows) {
    const alike = [...unpaired].filter(({ category }) => isSameText(category, row.expense.category));
    if (!row.item && alike.length === 1) row.item = take(alike[0]);
  }
  return [...rows, ...[...unpaired].map((item) => ({ item, line: item }))];
}

const Counted = ({ line: { amount, counted, isApproved } }: { line: Line }): VNode =>
  isApproved === false ? (
    <Badge of="DECLINED" />
  ) : (
    <>
      {rupees(counted)}
      {counted < amount && <small>cut from {rupees(amount)}</small>}
    </>
  );

export const notesOn = ({ submitterNotes, reviewerNotes }: Line): string =>
  joined(submitterNotes, reviewerNotes && `Reviewer: ${reviewerNotes}`);

interface CostsProps {
  request: OpenRequest;
  /** Gives a reviewer's controls for a line, or null if the line is not under review. */
  decide?: (line: Line) => ComponentChildren;
}

/** One table of what was proposed, approved and spent, with the chosen line's receipt beside it. */
export function Costs({ request, decide }: CostsProps): VNode {
  const { proposalDetails, completion, claim } = request;
  const rows = costRowsOf(request);
  const [chosen, choose] = useState<string>();
  const fileIds = rows.flatMap(({ line }) => line.attachmentIds);
  const shown = fileIds.find((id) => id === chosen) ?? fileIds[0];
  const isDecided = completion !== null || (claim?.budgetTracking.approvedBudget ?? 0) > 0;
  const showsApproved =
    completion !== null ||
    (isDecided && !decide) ||
    proposalDetails?.countedAmount !== proposalDetails?.totalAmount;
  const describe = ({ line, item }: CostRow): VNode => (
    <>
      {line.description}{' '}
      {claim?.flags
        .filter(({ itemId }) => itemId === line.itemId)
        .map(({ type }) => (
          <Badge key={type} of={type} tone="warn" />
        ))}
      <small>
        {joined(
          line.category,
          line.date && day(line.date),
          line.billNumber && `Bill ${line.billNumber}`,
          item && item !== line && notesOn(item),
          notesOn(line),
        )}
      </small>
      {line.attachmentIds.map((id, position) => (
        <button key={id} type="button" class="quiet" aria-pressed={id === shown} onClick={() => choose(id)}>
          Bill{position > 0 && ` ${position + 1}`}
          <span class="unseen"> for {line.description}</span>
        </button>
      ))}
    </>
  );
  const hasApproved = proposalDetails && showsApproved;
  const approvedLabel = isDecided ? 'Approved' : 'After cuts';
  return (
    <div class={shown ? 'costs with-receipt' : 'costs'}>
      <div>
        <table>
          <thead>
            <tr>
              <th scope="col">Item</th>
              {proposalDetails && (
                <th scope="col" class="money">
                  Proposed
                </th>
              )}
              {hasApproved && (
                <th scope="col" class="money">
                  {approvedLabel}
                </th>
              )}
              {completion && (
                <th scope="col" class="money">
                  Spent
                </th>
              )}
              {decide && (
                <th scope="col" class="money">
                  You approve
                </th>
              )}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={row.line.itemId}>
                <td>{describe(row)}</td>
                {proposalDetails && (
                  <td class="money" data-label="Proposed">
                    {row.item && rupees(row.item.amount)}
                  </td>
                )}
                {hasApproved && (
                  <td class="money" data-label={approvedLabel}>
                    {row.item && <Counted line={row.item} />}
                  </td>
                )}
                {completion && (
                  <td class="money" data-label="Spent">
                    {row.expense && <Counted line={row.expense} />}
                  </td>
                )}
                {decide && <td class="decision">{decide(row.line)}</td>}
              </tr>
            ))}
          </tbody>
          <tfoot>
            <tr>
              <td>{claim ? 'Total, without GST' : 'Total'}</td>
              {proposalDetails && (
                <td class="money" data-label="Proposed">
                  {rupees(proposalDetails.totalAmount)}
                </td>
              )}
              {hasApproved && (
                <td class="money" data-label={approvedLabel}>
                  {rupees(proposalDetails.countedAmount)}
                </td>
              )}
              {completion && (
                <td class="money" data-label="Spent">
                  {rupees(completion.countedAmount)}
                </td>
              )}
              {decide && <td />}
            </tr>
          </tfoot>
        </table>
        {(completion ?? proposalDetails)?.comments && (
          <blockquote>{(completion ?? proposalDetails)?.comments}</blockquote>
        )}
        {claim?.programme && (
          <small>
            {claim.programme.name} pays {describeShare(claim.programme)}
          </small>
        )}
      </div>
      {shown && <Receipt key={shown} requestId={request.requestId} attachmentId={shown} />}
    </div>
  );
}
