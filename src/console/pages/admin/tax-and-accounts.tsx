import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, type BodyOf, type DataOf } from '../../api/routes.ts';
import { CommandForm } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { namesIn } from '../../forms/names.ts';
import { Card } from '../../parts/layout.tsx';
import { BankFields } from '../../parts/payee.tsx';
import { Editable } from '../../parts/permitted.tsx';
import { Loaded } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';
import { bankAsSent, BankSettings } from './bank-settings.tsx';

const USUAL_TDS = {
  rate: 2,
  individualRate: 1,
  noPanRate: 20,
  singleOver: 30_000,
  yearOver: 100_000,
  section: '393(1) 6(i)',
  paymentCode: '1024',
  individualPaymentCode: '1023',
};

type Ledger = keyof DataOf<'GET /accounts'>['ledgers'];
type Accounts = BodyOf<'PUT /accounts'>;

const LEDGERS: Record<Ledger, string> = {
  expense: 'Expense',
  cgst: 'CGST',
  sgst: 'SGST',
  utgst: 'UTGST',
  igst: 'IGST',
  dealer: 'Dealer',
  tds: 'TDS',
  bank: 'Bank',
  creditNotes: 'Credit notes',
  roundOff: 'Round-off',
  accruals: 'Accruals',
};

const withoutEmptyBank = ({ bank, ...body }: Accounts): Accounts => ({
  ...body,
  bank: bankAsSent(bank),
});

export const TaxAndAccounts = (): VNode => (
  <AdminPage title="Tax and accounts">
    <Card title="Tax deducted at source">
      <Editable to="settings.write">
        <Loaded from={useApi(route('GET /tds'))}>
          {({ data, etag }) => (
            <CommandForm
              draft="tds"
              to={route('PUT /tds')}
              etag={etag}
              editing={data ?? USUAL_TDS}
              label="Save the rates"
              done="The rates are saved"
            >
              {(field) => (
                <>
                  {!data && (
                    <p class="notice warn">
                      Nothing is withheld from invoices that are recorded before you save. These are the usual
                      figures; have your accountant check them.
                    </p>
                  )}
                  <div class="fields">
                    <Field name={field('rate')} label="Rate (%)" kind="number" />
                    <Field name={field('individualRate')} label="For an individual (%)" kind="number" />
                    <Field name={field('noPanRate')} label="Without a PAN (%)" kind="number" />
                    <Field name={field('singleOver')} label="On an invoice over (₹)" kind="amount" />
                    <Field name={field('yearOver')} label="On a year over (₹)" kind="amount" />
                    <Field name={field('section')} label="Section" hint="For the register" isClearable />
                    <Field name={field('paymentCode')} label="Payment code" isClearable />
                    <Field name={field('individualPaymentCode')} label="Code for an individual" isClearable />
                  </div>
                </>
              )}
            </CommandForm>
          )}
        </Loaded>
      </Editable>
    </Card>
    <Card title="Accounts">
      <Editable to="settings.write">
        <Loaded from={useApi(route('GET /accounts'))}>
          {({ data, etag }) => (
            <CommandForm
              draft="accounts"
              neverKept="bank"
              to={route('PUT /accounts')}
              etag={etag}
              editing={{ ...data, bank: data.bank ?? {} }}
              bodyOf={withoutEmptyBank}
              label="Save the accounts"
              done="The accounts are saved"
            >
              {(field) => (
                <>
                  <h3>The company's bank account</h3>
                  <div class="fields">
                    <BankFields field={namesIn(field('bank'))} />
                  </div>
                  <BankSettings field={namesIn(field('bank'))} />
                  <h3>The ledgers' names in your books</h3>
                  <div class="fields">
                    {Object.entries(LEDGERS).map(([name, label]) => (
                      <Field
                        key={name}
                        name={namesIn(field('ledgers'))(name as Ledger)}
                        label={label}
                        hint={name === 'dealer' ? "{code} and {name} stand for the dealer's" : undefined}
                      />
                    ))}
                  </div>
                </>
              )}
            </CommandForm>
          )}
        </Loaded>
      </Editable>
    </Card>
  </AdminPage>
);
