import type { ComponentChildren, VNode } from 'preact';
import { route } from '../api/routes.ts';
import type { Summary } from '../api/types.ts';
import { time, words } from '../format.ts';
import { Download } from './buttons.tsx';
import { Badge, Figures, Named, Table } from './layout.tsx';

export function SummaryBody({ summary, tools }: { summary: Summary; tools?: ComponentChildren }): VNode {
  const { summaryId, description, claim, initiator, approvers, closingRemarks, isAiGenerated } = summary;
  const { status, reason, amounts, createdAt, updatedAt } = summary;
  const figures = Object.entries({
    Proposed: amounts?.proposed,
    Approved: amounts?.approved,
    Spent: amounts?.spent,
  }).flatMap(([label, amount]): [string, number][] => (typeof amount === 'number' ? [[label, amount]] : []));
  return (
    <>
      {description && <p class="text">{description}</p>}
      {reason && (
        <p class="notice bad text">
          {words(status)}: {reason}
        </p>
      )}
      {!claim && figures.length > 0 && <Figures of={Object.fromEntries(figures)} />}
      {claim && (
        <Figures
          of={{
            Dealer: claim.dealerName,
            Proposed: claim.proposedBudget,
            Approved: claim.approvedBudget,
            Spent: claim.utilizedBudget,
          }}
        />
      )}
      <Table
        rows={[{ ...initiator, levelName: 'Initiator', actedBy: null }, ...approvers]}
        columns={{
          Level: ({ levelName }) => levelName,
          Person: ({ name, designation, actedBy }) => (
            <Named name={name} note={actedBy ? `${actedBy} acted` : designation} />
          ),
          Decision: ({ status, timestamp }) => (
            <>
              <Badge of={status} />
              <small>{timestamp && time(timestamp)}</small>
            </>
          ),
          Remarks: ({ remarks }) => remarks,
        }}
      />
      {closingRemarks && (
        <>
          <h3>Closing remarks</h3>
          <p class="text">{closingRemarks}</p>
        </>
      )}
      {isAiGenerated && <small>Written by a language model.</small>}
      {updatedAt !== createdAt && <small>Corrected on {time(updatedAt)}.</small>}
      <div class="toolbar">
        <Download of={route('GET /summaries/:summaryId/pdf', { summaryId })}>Download as PDF</Download>
        {tools}
      </div>
    </>
  );
}
