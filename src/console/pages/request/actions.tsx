import { Fragment, type VNode } from 'preact';
import { useFormContext } from 'react-hook-form';
import { call } from '../../api/client.ts';
import { route } from '../../api/routes.ts';
import type { Action } from '../../api/types.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField, useTyped } from '../../forms/fields.tsx';
import type { Values } from '../../forms/merge.ts';
import type { Having, Name } from '../../forms/names.ts';
import { PersonField } from '../../forms/pickers.tsx';
import { Act } from '../../parts/buttons.tsx';
import { Card } from '../../parts/layout.tsx';
import { AddApprover, AddedApprovers, EditDraft, Reassign, Skip } from './levels.tsx';
import type { OpenRequest } from './open-request.ts';

function ClosingRemarks({ requestId, name }: { requestId: string; name: Name }): VNode {
  const { setValue } = useFormContext<Values>();
  async function draft(): Promise<void> {
    const { data } = await call(route('POST /workflows/:requestId/conclusion/draft', { requestId }));
    setValue<string>(name, data.closingRemarks);
  }
  return (
    <>
      <Field name={name} label="Closing remarks" kind="long" hint="Optional" />
      {!useTyped(name) && (
        <div class="toolbar">
          <Act work={draft}>Draft them for me</Act>
        </div>
      )}
    </>
  );
}

const withReason =
  (consequence: string) =>
  (field: Having<'reason'>['field']): VNode => (
    <>
      <p>{consequence}</p>
      <ReasonField field={field} />
    </>
  );

function buttonsOf(request: OpenRequest): Partial<Record<Action, VNode>> {
  const { requestId, etag, level, claim, workflow } = request;
  const [ids, noun] = [{ requestId }, claim ? 'claim' : 'request'];
  const first = workflow.approvalLevels[0]?.approvers.map(({ displayName }) => displayName).join(', ');
  return {
    submit: (
      <CommandButton
        opener="Submit the draft"
        look="primary"
        to={route('POST /workflows/:requestId/submit', ids)}
        etag={etag}
        done="The request is submitted"
      >
        <p>It goes to {first}, and can then no longer be edited.</p>
      </CommandButton>
    ),
    edit: <EditDraft request={request} />,
    reassign: <Reassign request={request} />,
    addApprover: <AddApprover request={request} />,
    skip: level && <Skip request={request} level={level} />,
    addSpectator: (
      <CommandButton
        opener="Add a spectator"
        to={route('POST /workflows/:requestId/spectators', ids)}
        etag={etag}
        done="The spectator is added"
      >
        {(field) => (
          <PersonField
            name={field('email')}
            label="Spectator"
            hint="They can read it, and are told how it ends"
          />
        )}
      </CommandButton>
    ),
    pause: (
      <CommandButton
        opener="Pause"
        to={route('POST /workflows/:requestId/pause', ids)}
        etag={etag}
        done={`The ${noun} is paused`}
      >
        {withReason('Nobody can decide it, and its clock stands still, until it is resumed.')}
      </CommandButton>
    ),
    resume: (
      <CommandButton
        opener="Resume"
        to={route('POST /workflows/:requestId/resume', ids)}
        etag={etag}
        done={`The ${noun} goes on`}
      />
    ),
    close: (
      <CommandButton
        opener={`Close the ${noun}`}
        draft={`/workflows/${requestId} close`}
        to={route('POST /workflows/:requestId/close', ids)}
        etag={etag}
        done={`The ${noun} is closed`}
      >
        {(field) => <ClosingRemarks requestId={requestId} name={field('closingRemarks')} />}
      </CommandButton>
    ),
    withdraw: (
      <CommandButton
        opener="Withdraw the claim"
        isDanger
        to={route('POST /dealer-claims/:requestId/withdraw', ids)}
        etag={etag}
        done="The claim is withdrawn"
      >
        {withReason('Nothing will be paid, and the budget gets the money back. This cannot be undone.')}
      </CommandButton>
    ),
    cancel: (
      <CommandButton
        opener={`Cancel the ${noun}`}
        isDanger
        to={route('POST /workflows/:requestId/cancel', ids)}
        etag={etag}
        done={`The ${noun} is cancelled`}
      >
        {withReason('This ends it, and cannot be undone.')}
      </CommandButton>
    ),
  };
}

export function MoreActions({ request }: { request: OpenRequest }): VNode | null {
  const { requestId, etag, may, workflow } = request;
  const buttons = Object.entries(buttonsOf(request)).filter(([action]) => may(action as Action));
  const hasAdded = workflow.approvalLevels.some(({ mayRemove }) => mayRemove);
  if (buttons.length === 0 && workflow.spectators.length === 0 && !hasAdded) return null;
  return (
    <Card title={workflow.status === 'DRAFT' ? 'Your draft' : 'More'}>
      <div class="buttons">
        {buttons.map(([action, button]) => (
          <Fragment key={action}>{button}</Fragment>
        ))}
      </div>
      <AddedApprovers request={request} />
      {workflow.spectators.map(({ userId, displayName }) => (
        <p key={userId}>
          {displayName} follows it.{' '}
          {may('removeSpectator') && (
            <CommandButton
              opener="Remove"
              title={`Remove ${displayName} as a spectator`}
              look="quiet"
              to={route('DELETE /workflows/:requestId/spectators/:userId', { requestId, userId })}
              etag={etag}
              done={`${displayName} no longer follows it`}
            />
          )}
        </p>
      ))}
    </Card>
  );
}
