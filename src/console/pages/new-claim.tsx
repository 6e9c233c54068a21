import type { VNode } from 'preact';
import { lazy } from 'preact/compat';
import { together, useAll } from '../api/queries.ts';
import { route, withQuery, type RowOf } from '../api/routes.ts';
import type { Programme } from '../api/types.ts';
import { rupees } from '../format.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field, useTyped } from '../forms/fields.tsx';
import { OwnFields } from '../forms/own-fields.tsx';
import { usePlace } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { Page } from '../parts/layout.tsx';
import { outletName, useOutlet } from '../parts/outlets.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { ActivityDateField, ActivityField, claimField as field, openMade } from './opening.tsx';

const ClaimForDealer = lazy(async () => ({
  default: (await import('./claim-for-dealer.tsx')).ClaimForDealer,
}));

interface Offer {
  programmes: Programme[];
  templates: RowOf<'GET /template-fields'>[];
}

function OwnClaimFields({ programmes, templates }: Offer): VNode {
  const code = useTyped(field('programmeCode'));
  const programme = programmes.find(({ programmeCode }) => programmeCode === code);
  const template = templates.find(({ templateCode }) => templateCode === programme?.templateCode);
  return (
    <>
      <Field name={field('title')} label="What is it for?" hint="Such as Sunday lake ride" />
      <Field
        name={field('programmeCode')}
        label="Programme"
        options={programmes.map(({ programmeCode, name }) => [programmeCode, name])}
        hint={
          typeof programme?.available === 'number'
            ? `You have ${rupees(programme.available)} left.`
            : undefined
        }
      />
      {programme && <ActivityField programme={programme} />}
      <ActivityDateField />
      <OwnFields field={field} definitions={template?.fields} />
    </>
  );
}

function ClaimOfOutlet({ dealerCode }: { dealerCode: string }): VNode {
  const { query } = usePlace();
  return (
    <Loaded
      from={together(useAll(route('GET /programmes', { dealerCode })), useAll(route('GET /template-fields')))}
    >
      {([programmes, templates]) => {
        const chosen =
          programmes.find(({ programmeCode }) => programmeCode === query.programmeCode) ?? programmes[0];
        return chosen ? (
          <CommandForm
            draft={`own claim ${dealerCode} ${query.programmeCode ?? ''}`}
            initial={{
              programmeCode: chosen.programmeCode,
              activityType: chosen.activities[0]?.activityType,
            }}
            to={route('POST /dealer-claims')}
            etag={null}
            fixed={{ dealerCode }}
            label="Open the claim"
            done="The claim is open"
            onDone={openMade}
          >
            {query.programmeCode && query.programmeCode !== chosen.programmeCode && (
              <p class="notice warn">
                {query.programmeCode} is not open to {dealerCode} now. These are the programmes that are.
              </p>
            )}
            <OwnClaimFields programmes={programmes} templates={templates} />
          </CommandForm>
        ) : (
          <Empty>No programme is open to you now.</Empty>
        );
      }}
    </Loaded>
  );
}

/** Someone who may claim for several outlets first says for which, so that none is taken by default. */
function OwnClaim(): VNode {
  const { outlets } = useMe();
  const { path, query } = usePlace();
  const named = useOutlet();
  const open = outlets.filter(({ access }) => access === 'FULL');
  const outlet = named ?? (open.length === 1 ? open[0] : undefined);
  if (open.length === 0 || outlet?.access === 'READ')
    return <Empty>You may only read. Ask the dealer for full access to open a claim.</Empty>;
  return outlet ? (
    <>
      {outlets.length > 1 && <p>For {outletName(outlet)}</p>}
      <ClaimOfOutlet key={outlet.dealerCode} dealerCode={outlet.dealerCode} />
    </>
  ) : (
    <>
      <h2>For which outlet?</h2>
      <ul class="feed">
        {open.map((each) => (
          <li key={each.dealerCode}>
            <a href={`#${withQuery(path, { ...query, dealerCode: each.dealerCode })}`}>{outletName(each)}</a>
          </li>
        ))}
      </ul>
    </>
  );
}

export const NewClaim = (): VNode => (
  <Page title="New claim">
    <div class="card narrow">{useMe().isStaff ? <ClaimForDealer /> : <OwnClaim />}</div>
  </Page>
);
