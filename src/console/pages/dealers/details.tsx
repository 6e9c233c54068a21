import type { VNode } from 'preact';
import { route, type BodyOf } from '../../api/routes.ts';
import type { Dealer } from '../../api/types.ts';
import { joined, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import type { Having } from '../../forms/names.ts';
import { KnownField } from '../../forms/pickers.tsx';
import { go } from '../../hooks/location.ts';
import { statementPage } from '../../links.ts';
import { Badge, Card } from '../../parts/layout.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { HoldAction } from './hold.tsx';
import { LedgerName } from './ledger-name.tsx';

const DealerFields = ({ field }: Having<keyof BodyOf<'POST /dealers'>>): VNode => (
  <>
    <Field name={field('dealerName')} label="Name" />
    <Field name={field('email')} label="E-mail address" hint="The dealer signs in with it" />
    <KnownField name={field('region')} label="Region" among="regions" isClearable />
    <KnownField name={field('state')} label="State" among="states" isClearable />
    <Field name={field('city')} label="City" isClearable />
    <Field name={field('phone')} label="Phone" isClearable />
    <Field name={field('gstin')} label="GSTIN" isClearable />
    <Field
      name={field('gstRegistration')}
      label="GST registration"
      options={[['', 'Not known'], 'REGULAR', 'COMPOSITION', 'UNREGISTERED']}
      isClearable
    />
    <Field name={field('vendorCode')} label="Vendor code" hint="As in your ERP" isClearable />
  </>
);

/** The bank account is added on the dealer's page, because this form keeps a draft and bank details are never kept. */
export const NewDealer = (): VNode => (
  <CommandButton
    opener="Add a dealer"
    look="primary"
    draft="new dealer"
    to={route('POST /dealers')}
    etag={null}
    done="The dealer is added"
    onDone={({ data }) => go(statementPage(data.dealerCode ?? ''))}
  >
    {(field) => (
      <div class="fields">
        <Field name={field('dealerCode')} label="Dealer code" hint="It cannot be changed later" />
        <DealerFields field={field} />
      </div>
    )}
  </CommandButton>
);

export function DealerActions({ dealer }: { dealer: Dealer }): VNode {
  const { dealerCode, dealerName, isActive, etag } = dealer;
  const to = route('PATCH /dealers/code/:dealerCode', { dealerCode: dealerCode ?? '' });
  const verb = isActive ? 'Deactivate' : 'Reactivate';
  return (
    <Permitted to="dealers.write">
      <CommandButton
        opener="Edit"
        title={`Edit ${dealerName}`}
        look="quiet"
        label="Save"
        draft={`dealer ${dealer.userId}`}
        to={to}
        etag={etag}
        editing={dealer}
        done="The dealer is saved"
      >
        {(field) => (
          <div class="fields">
            <DealerFields field={field} />
          </div>
        )}
      </CommandButton>
      <CommandButton
        opener={verb}
        title={`${verb} ${dealerName}`}
        look="quiet"
        to={to}
        etag={etag}
        fixed={{ isActive: !isActive }}
        done={`${dealerName} is ${isActive ? 'deactivated' : 'active again'}`}
      >
        <p>
          {isActive
            ? 'The dealer and its members lose their access at once. Its claims stay, and those not yet paid are flagged. You can reactivate it later.'
            : 'The dealer and its members get their access back.'}
        </p>
      </CommandButton>
    </Permitted>
  );
}

export function DealerDetails({ dealer }: { dealer: Dealer }): VNode {
  const { isActive, email, phone, state, region, gstRegistration, vendorCode } = dealer;
  return (
    <Card
      title="Details"
      tools={
        <>
          <DealerActions dealer={dealer} />
          <HoldAction dealerCode={dealer.dealerCode ?? ''} />
        </>
      }
    >
      <p>
        {!isActive && <Badge of="INACTIVE" />}{' '}
        {joined(
          email,
          phone,
          state,
          region,
          gstRegistration && `GST: ${words(gstRegistration)}`,
          vendorCode && `Vendor code ${vendorCode}`,
        )}
      </p>
      <Permitted to="journal.read">
        <LedgerName dealerCode={dealer.dealerCode ?? ''} />
      </Permitted>
    </Card>
  );
}
