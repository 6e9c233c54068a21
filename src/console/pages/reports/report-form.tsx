import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, type BodyOf, type RowOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import type { Report } from '../../api/types.ts';
import { time } from '../../format.ts';
import { Field, useTyped, type Options } from '../../forms/fields.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import type { Namer } from '../../forms/names.ts';
import { Empty, Loaded } from '../../parts/states.tsx';
import { describeDays, describeFilters, PERIODS } from './contents.ts';
import { cronOf, describeCron, scheduleOf, WEEKDAYS, type Schedule } from './schedule.ts';

type Terms = Pick<Report, 'name' | 'source' | 'query' | 'period' | 'format' | 'cron' | 'recipients'>;

/** `FIXED` keeps the days that the filters have, if any. */
type Typed = Pick<Terms, 'name' | 'format' | 'recipients'> &
  Schedule & { period?: NonNullable<Terms['period']> | 'FIXED' };

const FREQUENCIES: Options = [
  ['DAY', 'Every day'],
  ['WEEKDAY', 'Monday to Friday'],
  ['WEEK', 'Every week'],
  ['MONTH', 'Every month'],
];

const MONTH_DAYS: Options = [
  ...Array.from({ length: 28 }, (_each, position) => String(position + 1)),
  ['L', 'The last'],
];

function ScheduleFields({ field, cron }: { field: Namer<Typed>; cron: string }): VNode {
  const every = useTyped(field('every'));
  const asItIs: Options = scheduleOf(cron).every === 'OTHER' ? [['OTHER', describeCron(cron)]] : [];
  return (
    <>
      <Field name={field('every')} label="How often" options={[...FREQUENCIES, ...asItIs]} />
      {every === 'WEEK' && (
        <Field
          name={field('weekday')}
          label="Day of the week"
          options={WEEKDAYS.map((name, number) => [String(number), name])}
        />
      )}
      {every === 'MONTH' && <Field name={field('monthDay')} label="Day of the month" options={MONTH_DAYS} />}
      {every !== 'OTHER' && (
        <Field
          name={field('time')}
          label="Time"
          kind="time"
          hint="In the company's time zone"
          faultOf={(typed) => typed === '' && 'Choose a time'}
        />
      )}
    </>
  );
}

function bodyOf({ source, query, cron }: Terms, typed: Typed): BodyOf<'POST /reports'> {
  const { name, format, recipients, period = 'FIXED' } = typed;
  const { from, to, ...withoutDays } = query;
  return {
    name,
    source,
    format,
    recipients,
    cron: typed.every === 'OTHER' ? cron : cronOf(typed),
    ...(period === 'FIXED' ? { query } : { query: withoutDays, period }),
  };
}

interface Props {
  terms: Terms;
  /** The report that is changed. Without it, a new one is made. */
  stored?: Pick<Report, 'reportId' | 'etag'>;
  onDone?: () => void;
}

function Fields({ terms, stored, onDone, offer }: Props & { offer: RowOf<'GET /report-sources'> }): VNode {
  const { name, format, recipients, query, period, cron } = terms;
  const values = { name, format, recipients, period: period ?? 'FIXED', ...scheduleOf(cron) };
  const fixedDays = describeDays(query);

  async function submit({ body: typed }: Submission<Typed>): Promise<string> {
    const body = bodyOf(terms, typed);
    const { data } = await (stored
      ? send({ to: route('PUT /reports/:reportId', { reportId: stored.reportId }), etag: stored.etag, body })
      : send({ to: route('POST /reports'), etag: null, body }));
    onDone?.();
    return `It will next be sent on ${time(data.nextRunAt)}`;
  }

  return (
    <Form<Typed>
      {...(stored ? { editing: values } : { initial: values })}
      label={stored ? 'Save' : 'Schedule it'}
      submit={submit}
    >
      {(field) => (
        <>
          <p>{describeFilters(query) || 'It has no filters.'}</p>
          <Field name={field('name')} label="Name" hint="The subject of the mail" />
          <div class="fields">
            <ScheduleFields field={field} cron={cron} />
            {offer.takesPeriod && (
              <Field
                name={field('period')}
                label="Days that it covers"
                options={[
                  ...Object.entries(PERIODS),
                  ['FIXED', fixedDays ? `Always ${fixedDays}` : 'All days'],
                ]}
              />
            )}
            <Field
              name={field('format')}
              label="Format"
              options={offer.formats.map((each) => [each, each.toUpperCase()])}
            />
          </div>
          <Field
            name={field('recipients')}
            label="Send it to"
            kind="list"
            hint="Addresses of staff, with commas between. Each gets only what they may see"
          />
        </>
      )}
    </Form>
  );
}

export const ReportForm = (props: Props): VNode => (
  <Loaded from={useApi(route('GET /report-sources', { source: props.terms.source }))}>
    {({ data: [offer] }) =>
      offer ? <Fields {...props} offer={offer} /> : <Empty>You may not read what this report holds.</Empty>
    }
  </Loaded>
);
