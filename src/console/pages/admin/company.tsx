import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { CommandForm } from '../../forms/command-form.tsx';
import { Field, Rows } from '../../forms/fields.tsx';
import { Editable } from '../../parts/permitted.tsx';
import { Loaded } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

export const CompanyPage = (): VNode => (
  <AdminPage title="Company">
    <div class="card">
      <Editable to="settings.write">
        <Loaded from={useApi(route('GET /company'))}>
          {({ data, etag }) => (
            <CommandForm
              draft="company"
              to={route('PUT /company')}
              etag={etag}
              editing={{ name: data.name, registrations: data.registrations }}
              label="Save the company"
              done="The company is saved. Invoices that are recorded stay as they are"
            >
              {(field) => (
                <>
                  <Field
                    name={field('name')}
                    label="Legal name"
                    hint="Dealers make their invoices out to it"
                  />
                  <p>
                    Unless it chooses another, a dealer bills{' '}
                    {data.defaultGstin ?? 'the registration in its own state, or else the first'}.
                  </p>
                  <Rows list={field('registrations')} noun="Registration">
                    {(row) => (
                      <>
                        <Field name={row('gstin')} label="GSTIN" />
                        <Field name={row('address')} label="Address" kind="long" />
                      </>
                    )}
                  </Rows>
                </>
              )}
            </CommandForm>
          )}
        </Loaded>
      </Editable>
    </div>
  </AdminPage>
);
