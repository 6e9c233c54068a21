import type { VNode } from 'preact';
import { route } from '../../api/routes.ts';
import type { Recovery } from '../../api/types.ts';
import { day, rupees, today } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField } from '../../forms/fields.tsx';
import type { Having } from '../../forms/names.ts';

interface Props {
  recovery: Recovery;
}

export const ReasonForDealer = ({ field }: Having<'reason'>): VNode => (
  <Field name={field('reason')} label="Reason" kind="long" hint="The dealer will read it" />
);

function Approve({ recovery }: Props): VNode {
  const { recoveryId, etag, waiver, dealerName } = recovery;
  const { amount, reason } = waiver ?? recovery;
  return (
    <CommandButton
      // A dialog that was opened for the recovery must close, and not turn into the one for its waiver.
      key={Boolean(waiver)}
      opener={`${waiver ? 'Waive' : 'Recover'} ${rupees(amount)}`}
      look="primary"
      to={route('POST /recoveries/:recoveryId/approve', { recoveryId })}
      etag={etag}
      done={`The ${waiver ? 'waiver' : 'recovery'} is approved`}
    >
      <p>
        {waiver
          ? `${dealerName} then keeps this money, and the budget is charged it again.`
          : `${dealerName} then owes this, and it comes off their next payments. The budget gets it back.`}{' '}
        The dealer is told, with this reason:
      </p>
      <blockquote>{reason}</blockquote>
    </CommandButton>
  );
}

const Cancel = ({ recovery: { recoveryId, etag, waiver } }: Props): VNode => (
  <CommandButton
    key={Boolean(waiver)}
    opener={`Cancel the ${waiver ? 'waiver' : 'recovery'}`}
    isDanger
    to={route('POST /recoveries/:recoveryId/cancel', { recoveryId })}
    etag={etag}
    done={`The ${waiver ? 'waiver' : 'recovery'} is cancelled`}
  >
    {(field) => <ReasonField field={field} />}
  </CommandButton>
);

const Repay = ({ recovery: { recoveryId, etag, outstandingAmount } }: Props): VNode => (
  <CommandButton
    opener="Record a repayment"
    initial={{ amount: outstandingAmount, date: today() }}
    to={route('POST /recoveries/:recoveryId/repaid', { recoveryId })}
    etag={etag}
    done="The repayment is recorded"
  >
    {(field) => (
      <>
        <p>
          Do this only once the money is in the company's account. It is then no longer taken off payments.
        </p>
        <div class="fields">
          <Field name={field('amount')} label="Amount (₹)" kind="amount" />
          <Field name={field('date')} label="Received on" kind="date" />
          <Field name={field('reference')} label="The bank's reference" />
        </div>
      </>
    )}
  </CommandButton>
);

const VoidRepayment = ({ recovery: { recoveryId, etag, repayments } }: Props): VNode => (
  <CommandButton
    opener="Void a repayment"
    isDanger
    initial={{ reference: repayments.at(-1)?.reference }}
    to={route('POST /recoveries/:recoveryId/repaid/void', { recoveryId })}
    etag={etag}
    done="The repayment is void, and the dealer owes it again"
  >
    {(field) => (
      <>
        <Field
          name={field('reference')}
          label="Repayment"
          options={repayments.map(({ reference, amount, date }): [string, string] => [
            reference ?? '',
            `${rupees(-amount)} on ${day(date)} (${reference ?? ''})`,
          ])}
        />
        <ReasonForDealer field={field} />
      </>
    )}
  </CommandButton>
);

const Waive = ({ recovery: { recoveryId, etag, outstandingAmount } }: Props): VNode => (
  <CommandButton
    opener="Ask for a waiver"
    initial={{ amount: outstandingAmount }}
    to={route('POST /recoveries/:recoveryId/waive', { recoveryId })}
    etag={etag}
    done="The waiver is asked for. Someone else must approve it"
  >
    {(field) => (
      <>
        <p>A waiver undoes a recovery that was a mistake, or writes off one that cannot be collected.</p>
        <Field name={field('amount')} label="Amount (₹)" kind="amount" />
        <ReasonForDealer field={field} />
      </>
    )}
  </CommandButton>
);

const BUTTONS: Record<Recovery['allowedActions'][number], (props: Props) => VNode> = {
  approve: Approve,
  cancel: Cancel,
  recordRepayment: Repay,
  voidRepayment: VoidRepayment,
  requestWaiver: Waive,
};

export const RecoveryActions = ({ recovery }: Props): VNode => (
  <>
    {recovery.allowedActions.map((action) => {
      const Button = BUTTONS[action];
      return <Button key={action} recovery={recovery} />;
    })}
  </>
);
