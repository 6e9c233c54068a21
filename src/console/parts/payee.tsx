import type { VNode } from 'preact';
import { asApiError } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { Payee } from '../api/types.ts';
import { joined } from '../format.ts';
import { CommandButton } from '../forms/command-form.tsx';
import { Field } from '../forms/fields.tsx';
import { useMe } from '../hooks/me.ts';
import { Card } from './layout.tsx';

export const BankFields = ({ under = '' }: { under?: string }): VNode => (
  <>
    <Field name={`${under}accountName`} label="Name on the account" />
    <Field name={`${under}accountNumber`} label="Account number" />
    <Field name={`${under}ifsc`} label="IFSC" />
  </>
);

/** This form has no `draft` name on purpose, so that bank details are never kept in the browser's storage. */
export function PayeeCard({ dealerCode }: { dealerCode: string }): VNode {
  const path = `/dealers/code/${encodeURIComponent(dealerCode)}/payee`;
  const { data, error } = useApi<Payee>(path);
  const payee = data?.data;
  const change = (
    <CommandButton
      opener={payee?.accountNumber ? 'Change the account' : 'Add the account'}
      label="Save the account"
      method="PUT"
      path={path}
      initial={payee}
      done="The account is saved"
    >
      <div class="fields">
        <BankFields />
        <Field name="pan" label="PAN" hint="If it is not the one in the GSTIN" isClearable />
      </div>
    </CommandButton>
  );
  return (
    <Card title="Bank account" tools={useMe().isManager && change}>
      {payee?.accountNumber
        ? joined(payee.accountName, payee.accountNumber, payee.ifsc, payee.pan && `PAN ${payee.pan}`)
        : (data ?? error) && (
            <small>{error && asApiError(error).status !== 404 ? error.message : 'None is on record.'}</small>
          )}
    </Card>
  );
}
