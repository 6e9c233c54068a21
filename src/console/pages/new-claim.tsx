import type { VNode } from 'preact';
import { lazy } from 'preact/compat';
import { useAll } from '../api/queries.ts';
import { route } from '../api/routes.ts';
import type { Programme } from '../api/types.ts';
import { rupees } from '../format.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field, useTyped } from '../forms/fields.tsx';
import { usePlace } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { Page } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { ActivityDateField, ActivityField, claimField as field, openMade } from './opening.tsx';

const ClaimForDealer = lazy(async () => ({ default: (await import('./new-request.tsx')).ClaimForDealer }));

function OwnClaimFields({ programmes }: { programmes: Programme[] }): VNode {
  const code = useTyped(field('programmeCode'));
  const programme = programmes.find(({ programmeCode }) => programmeCode === code);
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
    </>
  );
}

function OwnClaim(): VNode {
  const { query } = usePlace();
  return (
    <Loaded from={useAll(route('GET /programmes'))}>
      {(programmes) => {
        const chosen =
          programmes.find(({ programmeCode }) => programmeCode === query.programmeCode) ?? programmes[0];
        return chosen ? (
          <CommandForm
            draft={`own claim ${query.programmeCode ?? ''}`}
            initial={{
              programmeCode: chosen.programmeCode,
              activityType: chosen.activities[0]?.activityType,
            }}
            to={route('POST /dealer-claims')}
            etag={null}
            label="Open the claim"
            done="The claim is open"
            onDone={openMade}
          >
            <OwnClaimFields programmes={programmes} />
          </CommandForm>
        ) : (
          <Empty>No programme is open to you now.</Empty>
        );
      }}
    </Loaded>
  );
}

export const NewClaim = (): VNode => (
  <Page title="New claim">
    <div class="card narrow">{useMe().isStaff ? <ClaimForDealer /> : <OwnClaim />}</div>
  </Page>
);
