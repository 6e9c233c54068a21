import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { asApiError, call } from '../api/client.ts';
import { route } from '../api/routes.ts';
import { joined } from '../format.ts';
import { CommandButton } from '../forms/command-form.tsx';
import { Field } from '../forms/fields.tsx';
import type { Having } from '../forms/names.ts';
import { useMe } from '../hooks/me.ts';
import { Card } from './layout.tsx';
import { Loaded } from './states.tsx';

export const BankFields = ({ field }: Having<'accountName' | 'accountNumber' | 'ifsc'>): VNode => (
  <>
    <Field name={field('accountName')} label="Name on the account" />
    <Field name={field('accountNumber')} label="Account number" />
    <Field name={field('ifsc')} label="IFSC" />
  </>
);

/** Stands for a dealer without an account. Its `ETag` matches only as long as there is none. */
const NONE = { data: null, etag: '"0"' };

/** This form has no `draft` name on purpose, so that bank details are never kept in the browser's storage. */
export function PayeeCard({ dealerCode, owner }: { dealerCode: string; owner?: string }): VNode {
  const { can } = useMe();
  const address = route('GET /dealers/code/:dealerCode/payee', { dealerCode });
  const from = useQuery({
    queryKey: [address.name, address.url],
    queryFn: () =>
      call(address).catch((error: unknown) => {
        if (asApiError(error).status === 404) return NONE;
        throw error;
      }),
  });
  return (
    <Card title={owner ? `Bank account of ${owner}` : 'Bank account'}>
      <Loaded from={from}>
        {({ data: payee, etag }) => (
          <div class="heading">
            {payee?.accountNumber ? (
              <span>
                {joined(payee.accountName, payee.accountNumber, payee.ifsc, payee.pan && `PAN ${payee.pan}`)}
              </span>
            ) : (
              <small>None is on record.</small>
            )}
            {can('payees.write') && (
              <CommandButton
                opener={payee?.accountNumber ? 'Change the account' : 'Add the account'}
                label="Save the account"
                to={route('PUT /dealers/code/:dealerCode/payee', { dealerCode })}
                etag={etag}
                editing={payee ?? {}}
                done="The account is saved"
              >
                {(field) => (
                  <div class="fields">
                    <BankFields field={field} />
                    <Field
                      name={field('pan')}
                      label="PAN"
                      hint="If it is not the one in the GSTIN"
                      isClearable
                    />
                  </div>
                )}
              </CommandButton>
            )}
            {can('payees.write') && payee?.accountNumber && (
              <CommandButton
                opener="Remove the account"
                look="quiet"
                isDanger
                to={route('DELETE /dealers/code/:dealerCode/payee', { dealerCode })}
                etag={etag}
                done="The account is removed"
              >
                <p>
                  This removes {joined(payee.accountName, payee.accountNumber, payee.ifsc)}. The dealer is
                  told, and new bank runs leave it out. A payment that is already in a run still goes to this
                  account. The PAN stays.
                </p>
              </CommandButton>
            )}
          </div>
        )}
      </Loaded>
    </Card>
  );
}
