import { foldCase } from '../text.ts';
import { filesOf, notesOf, type Form, type Line, type LineInput } from './form.ts';

const isBrief = ({ description, amount, ...more }: LineInput): boolean => Object.keys(more).length === 0;

/**
 * A proposal's `costBreakup` is read with descriptions and amounts alone. If it comes back like that, each line keeps
 * the category, note and files of the earlier line with its description. Of several, one with its amount is taken first.
 */
export function withEarlierFacts(inputs: LineInput[], earlier: Form | null): LineInput[] {
  if (!earlier || !inputs.every(isBrief)) return inputs;
  const unpaired = new Map(earlier.lines.map((line) => [line, foldCase(line.description)]));
  function take({ description }: LineInput, fits: (line: Line) => boolean): Line | undefined {
    const wanted = foldCase(description);
    const [line] = [...unpaired].find(([each, folded]) => folded === wanted && fits(each)) ?? [];
    if (line) unpaired.delete(line);
    return line;
  }
  const unchanged = inputs.map((input) => take(input, ({ amountPaise }) => amountPaise === input.amount));
  return inputs.map((input, position) => {
    const line = unchanged[position] ?? take(input, () => true);
    return line
      ? {
          ...input,
          category: line.category,
          notes: notesOf(line).submitterNotes,
          attachmentIds: filesOf(line),
        }
      : input;
  });
}
