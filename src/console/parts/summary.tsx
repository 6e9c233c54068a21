import type { VNode } from 'preact';
import { download } from '../api/client.ts';
import type { Summary } from '../api/types.ts';
import { time } from '../format.ts';
import { Badge, Figures, Table } from './layout.tsx';
import { Act } from './states.tsx';

export function SummaryBody({ summary }: { summary: Summary }): VNode {
  const { summaryId, description, claim, initiator, approvers, closingRemarks, isAiGenerated } = summary;
  const people = [{ ...initiator, levelName: 'Initiator', actedBy: null }, ...approvers];
  return (
    <>
      {description && <p class="text">{description}</p>}
      {claim && (
        <Figures
          of={{
            Dealer: claim.dealerName,
            Proposed: claim.proposedBudget,
            Approved: claim.approvedBudget,
            Utilized: claim.utilizedBudget,
          }}
        />
      )}
      <Table
        rows={people}
        columns={{
          Level: ({ levelName }) => levelName,
          Person: ({ name, designation, actedBy }) => (
            <>
              {name}
              <small>{actedBy ? `${actedBy} acted` : designation}</small>
            </>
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
      {isAiGenerated && <p class="muted">Written by a language model.</p>}
      <p>
        <Act work={() => download(`/summaries/${summaryId}/pdf`)}>Download as PDF</Act>
      </p>
    </>
  );
}
