import { SetupError } from '../../platform/setup-error.ts';
import { sheetsToRead, type Sheet } from '../sheets/sheet.ts';
import { columnUseOf, findHeader, type HeaderRow, type HeaderTexts } from './header-row.ts';
import type { Match } from './headers.ts';
import { ColumnsInDoubt, type FlagHint } from './table-error.ts';
import type { Warnings } from './warnings.ts';
import { fieldInWords, quoted } from './words.ts';

function noHeader(nearest: HeaderRow | undefined, hint: FlagHint): SetupError {
  if (!nearest) return new SetupError('The file is empty.');
  const { missing, texts } = nearest;
  return new ColumnsInDoubt(
    `Found no header row with the column${missing.length > 1 ? 's' : ''} ${missing.map(fieldInWords).join(', ')}. The nearest has ${quoted([...texts.values()])}. If one of those is meant, say which.${hint(`--map "Their Header=${missing[0] ?? ''}"`)}`,
    columnUseOf(nearest),
  );
}

/** Gives the one sheet that has the required columns, with its header. */
export async function chooseSheet(
  sheets: Sheet[],
  wanted: string | undefined,
  match: (texts: HeaderTexts) => Match,
  { warnings, hint }: { warnings: Warnings; hint: FlagHint },
): Promise<[Sheet, HeaderRow]> {
  const names = sheets.map(({ name }) => name);
  const candidates = sheetsToRead(sheets, wanted);
  if (wanted !== undefined && candidates.length === 0)
    throw new SetupError(
      `No sheet is named "${wanted}". ${names[0] ? `The sheets are ${quoted(names)}.` : 'This is not a workbook.'}`,
    );
  const filled: [Sheet, HeaderRow][] = [];
  for (const sheet of candidates) {
    const header = await findHeader(sheet.rows(), match);
    if (header) filled.push([sheet, header]);
  }
  const fitting = filled.filter(([, { missing }]) => missing.length === 0);
  const [chosen, another] = fitting;
  if (another)
    throw new SetupError(
      `Several sheets have these columns: ${quoted(fitting.map(([{ name }]) => name))}. Say which one is meant.${hint('--sheet')}`,
    );
  if (!chosen)
    throw noHeader(
      filled.map(([, header]) => header).sort((one, other) => one.missing.length - other.missing.length)[0],
      hint,
    );
  const passedOver = sheets.filter(
    (sheet) => sheet !== chosen[0] && (sheet.isHidden || filled.some(([other]) => other === sheet)),
  );
  if (wanted === undefined && passedOver.length > 0)
    warnings.add(
      `Only the sheet "${chosen[0].name}" was read, not ${quoted(passedOver.map(({ name }) => name))}.`,
    );
  return chosen;
}
