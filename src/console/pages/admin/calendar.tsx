import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { CommandForm } from '../../forms/command-form.tsx';
import { Checks, Field, Rows } from '../../forms/fields.tsx';
import { Editable } from '../../parts/permitted.tsx';
import { Loaded } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

const WEEKDAYS = ['MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY', 'SUNDAY'];

export const CalendarPage = (): VNode => (
  <AdminPage title="Calendar">
    <div class="card narrow">
      <Editable to="settings.write">
        <Loaded from={useApi(route('GET /calendar'))}>
          {({ data, etag }) => (
            <CommandForm
              draft="calendar"
              to={route('PUT /calendar')}
              etag={etag}
              editing={data}
              label="Save the calendar"
              done="The calendar is saved. Deadlines that are set stay as they are"
            >
              {(field) => (
                <>
                  <Checks name={field('workingDays')} label="Working days" options={WEEKDAYS} />
                  <div class="fields">
                    <Field name={field('start')} label="Work starts" kind="time" hint={data.timeZone} />
                    <Field name={field('end')} label="Work ends" kind="time" />
                  </div>
                  <Rows list={field('holidays')} noun="Holiday">
                    {(row) => (
                      <>
                        <Field name={row('date')} label="Date" kind="date" />
                        <Field name={row('name')} label="Name" />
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
