import type { VNode } from 'preact';
import { route } from '../api/routes.ts';
import { joined, words } from '../format.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field } from '../forms/fields.tsx';
import { useMe } from '../hooks/me.ts';
import { ApiKeys, Sessions, SignOutEverywhere } from '../parts/credentials.tsx';
import { Card, Page } from '../parts/layout.tsx';
import { outletName } from '../parts/outlets.tsx';
import { PayeeCard } from '../parts/payee.tsx';

export function Account(): VNode {
  const { userId, displayName, email, role, regions, isStaff, outlets, dealerCodes, mailPreference } =
    useMe();
  return (
    <Page
      title={displayName}
      note={joined(email, isStaff && words(role), ...regions, ...dealerCodes)}
      tools={<SignOutEverywhere userId={userId} />}
    >
      <Card title="Mail">
        <CommandForm
          to={route('PATCH /me')}
          etag={null}
          editing={{ mailPreference }}
          label="Save"
          done="Your choice is saved"
        >
          {(field) => (
            <div class="fields">
              <Field
                name={field('mailPreference')}
                label="Write to me"
                options={[
                  ['AT_ONCE', 'At once'],
                  ['DAILY', 'Once a day'],
                  ['NONE', 'Never'],
                ]}
              />
            </div>
          )}
        </CommandForm>
      </Card>
      {outlets.map((outlet) => (
        <PayeeCard
          key={outlet.dealerCode}
          dealerCode={outlet.dealerCode}
          owner={outlets.length > 1 ? outletName(outlet) : undefined}
        />
      ))}
      <Sessions />
      <ApiKeys />
    </Page>
  );
}
