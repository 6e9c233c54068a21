// The libraries that read XLSX hold a whole sheet in memory, or leave out merges and formats. So this reads the
// few parts that matter itself, as streams.
import { posix } from 'node:path';
import { LIMITS } from '../../domain/limits.ts';
import { xmlReader, type Attributes, type XmlHandlers } from '../input/xml.ts';
import type { Zip } from '../input/zip.ts';
import type { Sheet } from './sheet.ts';
import { richText, sheetRows, type Workbook } from './xlsx-sheet.ts';

/** Reads a whole part. It has a lower size limit than a sheet, because the callers keep its content in memory. */
async function readXml(zip: Zip, name: string, handlers: XmlHandlers): Promise<void> {
  const read = xmlReader(handlers);
  for await (const piece of zip.textOf(name, LIMITS.workbookBytes)) read(piece);
}

interface Relation {
  id: string;
  type: string;
  path: string;
}

async function relationsOf(zip: Zip, part: string): Promise<Relation[]> {
  const folder = posix.dirname(part);
  const relations: Relation[] = [];
  await readXml(zip, posix.join(folder, '_rels', `${posix.basename(part)}.rels`), {
    open: (tag, { Id = '', Type = '', Target = '' }) => {
      const path = posix.resolve('/', folder, Target.replaceAll('\\', '/')).slice(1);
      if (tag === 'Relationship') relations.push({ id: Id, type: posix.basename(Type), path });
    },
  });
  return relations;
}

const DATE = 'dd/mm/yyyy';

/** A workbook names these formats only by their number. Those left out are shown as plain numbers. */
const BUILT_IN_FORMATS: [ids: number[], pattern: string][] = [
  [[1], '0'],
  [[2], '0.00'],
  [[3, 5, 6, 37, 38, 41, 42], '#,##0'],
  [[4, 7, 8, 39, 40, 43, 44], '#,##0.00'],
  [[9], '0%'],
  [[10], '0.00%'],
  [[14, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58], DATE],
  [[15], 'd-mmm-yy'],
  [[16], 'd-mmm'],
  [[17], 'mmm-yy'],
  [[18, 19, 20, 21, 45, 46, 47], 'h:mm:ss'],
  [[22], `${DATE} h:mm`],
];

/** Gives the number format of each cell style. */
async function readFormats(zip: Zip, part: string): Promise<Workbook['formats']> {
  const patterns = new Map(BUILT_IN_FORMATS.flatMap(([ids, pattern]) => ids.map((id) => [id, pattern])));
  const formats: Workbook['formats'] = [];
  let list = '';
  await readXml(zip, part, {
    open: (tag, { numFmtId, formatCode = '' }) => {
      if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(tag)) list = tag;
      if (list === 'numFmts' && tag === 'numFmt') patterns.set(Number(numFmtId), formatCode);
      if (list === 'cellXfs' && tag === 'xf') formats.push(patterns.get(Number(numFmtId)));
    },
    close: (tag) => {
      if (tag === list) list = '';
    },
  });
  return formats;
}

async function readStrings(zip: Zip, part: string): Promise<string[]> {
  const strings: string[] = [];
  const text = richText();
  await readXml(zip, part, {
    open: text.open,
    close: (tag, inner) => (tag === 'si' ? strings.push(text.take()) : text.close(tag, inner)),
  });
  return strings;
}

/** Gives the worksheets, without those that hold only a chart. Gives null if the zip file is not XLSX. */
export async function xlsxSheets(zip: Zip): Promise<Sheet[] | null> {
  const main =
    (await relationsOf(zip, '')).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (!main.endsWith('.xml') || !zip.has(main)) return null;
  const listed: Attributes[] = [];
  let countsFrom1904 = false;
  await readXml(zip, main, {
    open: (tag, attributes) => {
      if (tag === 'sheet') listed.push(attributes);
      if (tag === 'workbookPr') countsFrom1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
    },
  });
  const relations = await relationsOf(zip, main);
  const partOf = (wanted: string): string =>
    relations.find(({ type }) => type === wanted)?.path ?? `xl/${wanted}.xml`;
  const workbook = {
    zip,
    countsFrom1904,
    formats: await readFormats(zip, partOf('styles')),
    strings: await readStrings(zip, partOf('sharedStrings')),
  };
  return listed.flatMap(({ name = '', state = 'visible', ...attributes }) => {
    const [, id] = Object.entries(attributes).find(([key]) => /(^|:)id$/.test(key)) ?? [];
    const relation = relations.find((each) => each.id === id);
    return relation?.type === 'worksheet'
      ? { name, isHidden: state !== 'visible', rows: sheetRows(workbook, relation.path) }
      : [];
  });
}
