import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, type RowOf } from '../../api/routes.ts';
import { day, joined, rupees } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField } from '../../forms/fields.tsx';
import { DayFields, Filters } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { earningsPage } from '../../links.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Named, Page } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { AddPurchase, RegisterButton } from './recording.tsx';

type Purchase = RowOf<'GET /programmes/:programmeCode/purchases'>;

function VoidPurchase({ programmeCode, purchase }: { programmeCode: string; purchase: Purchase }): VNode {
  const { dealerCode, dealerName, reference, date, amount } = purchase;
  return (
    <CommandButton
      opener="Void"
      title={`Void ${reference}`}
      label="Void it"
      look="quiet"
      isDanger
      done="It is voided"
      to={route('POST /programmes/:programmeCode/purchases/void', { programmeCode })}
      etag={null}
      fixed={{ purchases: [{ dealerCode, reference, date, amount }] }}
    >
      {(field) => (
        <>
          <p>
            {rupees(amount)} will no longer count for {dealerName}, and its allocation follows. The number can
            then be used again.
          </p>
          <ReasonField field={field} />
        </>
      )}
    </CommandButton>
  );
}

export function Purchases({ id: programmeCode }: { id: string }): VNode {
  const { can, isStaff } = useMe();
  const input = { ...useFilters<'GET /programmes/:programmeCode/purchases'>(), programmeCode };
  const programme = useApi(route('GET /programmes/:programmeCode', { programmeCode }), {
    isOff: !can('purchases.write'),
  }).data?.data;
  const mayChange = can('purchases.write') && programme?.isShared === false;
  return (
    <Page
      title={`Purchases in ${programmeCode}`}
      note={<a href={`#${earningsPage(programmeCode)}`}>See what they earn</a>}
      tools={
        <>
          <Downloads of={route('GET /programmes/:programmeCode/purchases/export', input)} />
          {mayChange && (
            <>
              <RegisterButton programmeCode={programmeCode} voids />
              <AddPurchase programmeCode={programmeCode} />
              <RegisterButton programmeCode={programmeCode} />
            </>
          )}
        </>
      }
    >
      <Filters
        search={isStaff ? 'Search by number or dealer' : 'Search by number'}
        checkedBy={route('GET /programmes/:programmeCode/purchases', { programmeCode, limit: 1 })}
      >
        {(field) => (
          <>
            <DayFields field={field} />
            <Field name={field('voided')} label="Voided ones instead" kind="check" />
          </>
        )}
      </Filters>
      <div class="card">
        <List
          of={route('GET /programmes/:programmeCode/purchases', input)}
          empty="No purchase is on record here."
          keyOf={({ dealerCode, reference, voided }) => joined(dealerCode, reference, voided?.at)}
          columns={{
            Number: ({ reference, amount, voided }) => (
              <Named
                name={reference}
                note={joined(
                  amount < 0 && 'Purchase return',
                  voided && `Voided on ${day(voided.at)}`,
                  voided?.by?.displayName,
                  voided?.reason,
                )}
              />
            ),
            Date: ({ date }) => day(date),
            Dealer: ({ dealerName, dealerCode }) => <Named name={dealerName} note={dealerCode} />,
            Amount: ({ amount }) => amount,
            ...(mayChange && {
              Actions: (purchase: Purchase) =>
                !purchase.voided && <VoidPurchase programmeCode={programmeCode} purchase={purchase} />,
            }),
          }}
        />
      </div>
    </Page>
  );
}
