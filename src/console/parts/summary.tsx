import type { VNode } from 'preact';
import { download } from '../api/client.ts';
import type { Summary } from '../api/types.ts';
import { time } from '../format.ts';
import { Badge, Figures, Named, Table } from './layout.tsx';
import { Act } from './states.tsx';

export function SummaryBody({ summary }: { summary: Summary }): VNode {
  const { summaryId, description, claim, initiator, approvers, closingRemarks, isAiGenerated } = summary;
  return (
    <>
      {description && <p class="text">{description}</p>}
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
      <p>
        <Act work={() => download(`/summaries/${summaryId}/pdf`)}>Download as PDF</Act>
      </p>
    </>
  );
}
