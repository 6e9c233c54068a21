import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FormLines, Revisions } from './forms.tsx';
import type { OpenRequest } from './open-request.ts';
import { Settlement } from './settlement.tsx';

export function Tabs({ request }: { request: OpenRequest }): VNode | null {
  const { workflow, claim, proposalDetails, completion } = request;
  const has = (action: string): boolean =>
    claim !== null || workflow.approvalLevels.some(({ stepAction }) => stepAction === action);
  const panels = Object.entries({
    Proposal: has('DEALER_PROPOSAL') && (
      <FormLines request={request} form={proposalDetails} empty="No proposal has been submitted yet." />
    ),
    Expenses: has('EXPENSE_CAPTURE') && (
      <FormLines request={request} form={completion} empty="No expenses have been reported yet." />
    ),
    Revisions: (has('DEALER_PROPOSAL') || has('EXPENSE_CAPTURE')) && <Revisions request={request} />,
    Settlement: claim && <Settlement request={request} claim={claim} />,
  }).filter(([, panel]) => panel);

  const [chosen, choose] = useState<string | null>(null);
  const current =
    chosen ??
    (claim?.payment || claim?.settlementState.startsWith('AWAITING')
      ? 'Settlement'
      : completion
        ? 'Expenses'
        : panels[0]?.[0]);
  const position = panels.findIndex(([name]) => name === current);
  if (position < 0) return null;

  function onKeyDown({ key }: KeyboardEvent): void {
    const step = key === 'ArrowRight' ? 1 : key === 'ArrowLeft' ? -1 : 0;
    const [name] = panels.at((position + step) % panels.length) ?? [];
    if (step === 0 || !name) return;
    choose(name);
    document.getElementById(`tab-${name}`)?.focus();
  }
  return (
    <section class="card">
      <h2 class="unseen">Forms</h2>
      <div role="tablist" aria-label="Forms" onKeyDown={onKeyDown}>
        {panels.map(([name]) => (
          <button
            key={name}
            id={`tab-${name}`}
            role="tab"
            aria-selected={name === current}
            aria-controls="panel"
            tabIndex={name === current ? 0 : -1}
            onClick={() => choose(name)}
          >
            {name}
          </button>
        ))}
      </div>
      <div id="panel" role="tabpanel" aria-labelledby={`tab-${current ?? ''}`}>
        {panels[position]?.[1]}
      </div>
    </section>
  );
}
