import { toPaise } from '../money.ts';
import { invalid, refuse } from '../refusal.ts';
import type { LineInput } from './form.ts';

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return refuse(invalid('costBreakup', 'is text, but not JSON'));
  }
}

const textOrNull = (value: unknown): string | null =>
  typeof value === 'string' && value !== '' ? value : null;

/** Reads the older stored shape of a proposal: an array of lines in rupees, or that array as JSON text. */
export function readCostBreakup(stored: unknown): LineInput[] {
  const entries = typeof stored === 'string' ? parse(stored) : stored;
  if (!Array.isArray(entries)) refuse(invalid('costBreakup', 'is not an array'));
  return entries.map((entry: Partial<Record<string, unknown>> | null, index) => {
    const { description, amount, category, notes } = entry ?? {};
    const paise = typeof amount === 'number' || typeof amount === 'string' ? toPaise(amount) : null;
    return {
      description:
        textOrNull(description) ?? refuse(invalid(`costBreakup.${index}.description`, 'is missing')),
      amount: paise ?? refuse(invalid(`costBreakup.${index}.amount`, 'is not an amount in rupees')),
      category: textOrNull(category),
      notes: textOrNull(notes),
    };
  });
}
