import { collection, instant, maybe, paise, text, whole } from './fields.ts';

export const budgetSchema = collection('budgets', {
  budgetCode: text,
  name: text,
  amountPaise: paise,
  reservedPaise: paise,
  spentPaise: paise,
  region: maybe(text),
  from: maybe(text),
  to: maybe(text),
  movements: whole,
  createdAt: instant,
});
