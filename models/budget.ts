import { collection, instant, nullable, paise, text, integer } from './fields.ts';

export const budgetSchema = collection('budgets', {
  budgetCode: text,
  name: text,
  amountPaise: paise,
  reservedPaise: paise,
  spentPaise: paise,
  region: nullable(text),
  from: nullable(text),
  to: nullable(text),
  movements: integer,
  createdAt: instant,
});
