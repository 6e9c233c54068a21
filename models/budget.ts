import type { Budget } from '../src/domain/budgets/budget.ts';
import { collection, instant, integer, nullable, paise, text, type WithId } from './fields.ts';

export const budgetSchema = collection<WithId<Budget>>('budgets', {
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
