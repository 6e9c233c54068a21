// What the company has arranged with its bank. These fields are part of the form of its accounts.
import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, type BodyOf } from '../../api/routes.ts';
import { Field, useTyped } from '../../forms/fields.tsx';
import { namesIn, type Namer } from '../../forms/names.ts';
import { Loaded } from '../../parts/states.tsx';

type Bank = NonNullable<BodyOf<'PUT /accounts'>['bank']>;

const CHARGE_BEARERS: [string, string][] = [
  ['', 'Not named'],
  ['DEBT', 'DEBT: the company'],
  ['CRED', 'CRED: the payee'],
  ['SHAR', 'SHAR: shared'],
  ['SLEV', 'SLEV: by service level'],
];

/** An untouched part of the form stands for no setting at all. */
export function bankAsSent(typed: Bank | null | undefined): Bank | null {
  if (!typed) return null;
  const bank = { ...typed, pain001: Object.values(typed.pain001 ?? {}).some(Boolean) ? typed.pain001 : null };
  return Object.values(bank).some(Boolean) ? bank : null;
}

/** The fields do not wait for the layouts, because a form that lacks them would remove what is stored. */
function Layout({ field }: { field: Namer<Bank> }): VNode {
  const chosen = useTyped(field('layout'));
  const layouts = useApi(route('GET /bank-layouts'));
  const offered =
    layouts.data?.data.map(({ layoutCode, name }): [string, string] => [
      layoutCode,
      `${name} (${layoutCode})`,
    ]) ?? [chosen].filter(Boolean);
  return (
    <>
      <div class="fields">
        <Field
          name={field('layout')}
          label="Layout of the bank file"
          isClearable
          options={[['', 'None: plain CSV or pain.001'], ...offered]}
        />
        <Field
          name={field('clientCode')}
          label="Client code"
          isClearable
          hint="The client code, corporate code or customer id that your bank issued"
        />
      </div>
      <Loaded from={layouts}>
        {({ data }) => {
          const layout = data.find(({ layoutCode }) => layoutCode === chosen);
          return (
            layout && (
              <>
                <p>
                  A sample with invented payments, named <strong>{layout.sample.fileName}</strong>. Compare it
                  with your bank's own sample before the first run. Source: {layout.source}
                </p>
                <pre class="scrolls" tabIndex={0}>
                  {layout.sample.lines.join('\n')}
                </pre>
              </>
            )
          );
        }}
      </Loaded>
    </>
  );
}

export function BankSettings({ field }: { field: Namer<Bank> }): VNode {
  const pain = namesIn(field('pain001'));
  return (
    <>
      <Layout field={field} />
      <details>
        <summary>If your bank takes pain.001 files</summary>
        <div class="fields">
          <Field name={pain('bic')} label="The bank's BIC" />
          <Field name={pain('neftServiceLevel')} label="Service level for NEFT" hint="Such as URNS" />
          <Field name={pain('rtgsServiceLevel')} label="Service level for RTGS" hint="Such as URGP" />
          <Field name={pain('internalServiceLevel')} label="Service level within the bank" />
          <Field name={pain('localInstrument')} label="Local instrument" />
          <Field name={pain('chargeBearer')} label="Charge bearer" options={CHARGE_BEARERS} />
          <Field
            name={pain('chargesEachPayment')}
            label="Name the charge bearer in each payment"
            kind="check"
          />
          <Field name={pain('hasBareIfsc')} label="Leave out the clearing system's code" kind="check" />
        </div>
      </details>
    </>
  );
}
