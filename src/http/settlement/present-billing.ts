import { stateOfGstin } from '../../domain/company/company.ts';
import type { Billing } from '../../domain/settlement/billing.ts';
import { GST_KINDS } from '../../domain/settlement/gst.ts';
import {
  described,
  list,
  nullable,
  object,
  oneOf,
  optional,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import { string, stringOrNull } from '../routing/views.ts';

const invoiceTax = described(
  nullable(oneOf([...GST_KINDS, 'NONE'])),
  'The tax that an invoice would bear. Null if it cannot be told',
);

export const billingFields = {
  billTo: described(
    object({ name: stringOrNull, gstin: stringOrNull, address: optional(string) }),
    'Whom its invoice bills, or will bill unless it names a `billToGstin`',
  ),
  invoiceTax,
  billToChoices: list(object({ gstin: string, state: stringOrNull, address: stringOrNull, invoiceTax })),
};

export function presentBilling(billing: Billing | null): ObjectOf<typeof billingFields> {
  const { name, chosen, choices } = billing ?? { name: null, chosen: null, choices: [] };
  return {
    billTo: { name, gstin: chosen?.gstin ?? null, address: chosen?.address ?? undefined },
    invoiceTax: chosen?.invoiceTax ?? null,
    billToChoices: choices.map((choice) => ({ ...choice, state: stateOfGstin(choice.gstin) })),
  };
}
