// Reads a GSTR-2B in any form that the portal gives, told apart by content. It runs in a helper process.
import { createHash } from 'node:crypto';
import type { FiledInvoice, ReturnFile } from '../../domain/gst-returns/gst-return.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { messageOf } from '../../domain/refusal.ts';
import { firstFew } from '../../domain/warnings.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { wideEncodingOf } from '../input/decode.ts';
import { bytesSource, fileSource, headOf, wholeOf, type Source } from '../input/source.ts';
import { openZip, type Zip } from '../input/zip.ts';
import { isWorkbook } from '../sheets/open-sheets.ts';
import { readPortalJson } from './portal-json.ts';
import { readPortalWorkbook } from './portal-workbook.ts';

/** Looks at the first bytes alone, because the portal writes all of its JSON on one line. */
async function isJson(source: Source): Promise<boolean> {
  if (await isWorkbook(source)) return false;
  const head = await headOf(source);
  const start = head.toString('latin1', 0, 1_000);
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)*\s*[{[]/.test(
    wideEncodingOf(head) ? start.replaceAll('\0', '') : start,
  );
}

const readOne = async (source: Source, fileName: string): Promise<ReturnFile | null> =>
  (await isJson(source)) ? readPortalJson(source) : readPortalWorkbook(source, fileName);

/** A workbook is a ZIP file too, and has one of these. */
const WORKBOOK_PARTS = ['[Content_Types].xml', 'xl/workbook.xml', 'mimetype'];

const isReadable = (name: string): boolean => /\.(json|xlsx?|csv)$/.test(name);

/** These are folders, and what macOS and Windows add to a ZIP file by themselves. */
const isClutter = (name: string): boolean => /\/$|(^|\/)(\.|__macosx\/|thumbs\.db$)/.test(name);

function checkedParts(parts: ReturnFile[]): ReturnFile[] {
  if (parts.reduce((count, { invoices }) => count + invoices.length, 0) > LIMITS.gstReturnInvoices)
    throw new SetupError(`A GST return holds at most ${LIMITS.gstReturnInvoices} invoices.`);
  return parts;
}

async function readArchive(zip: Zip): Promise<ReturnFile[]> {
  const names = zip.names.filter((name) => !isClutter(name));
  const [readable, others] = [names.filter(isReadable), names.filter((name) => !isReadable(name))];
  if (readable.length === 0) throw new SetupError('The ZIP file holds no JSON or Excel file.');
  if (readable.length > LIMITS.gstReturnParts)
    throw new SetupError(`The ZIP file holds more than ${LIMITS.gstReturnParts} files.`);
  const parts: ReturnFile[] = [];
  let bytesLeft: number = LIMITS.gstReturnBytes;
  for (const name of readable)
    try {
      const bytes = await zip.bytesOf(name, bytesLeft);
      bytesLeft -= bytes.length;
      const part = await readOne(bytesSource(bytes), name);
      if (part) parts.push(part);
      checkedParts(parts);
    } catch (error) {
      throw new SetupError(
        `${name}, in the ZIP file, cannot be read: ${messageOf(error).replace(/\.$/, '')}.`,
      );
    }
  if (others.length > 0)
    parts[0]?.warnings.push(`These are in the ZIP file, and were not read: ${firstFew(others)}.`);
  return parts;
}

async function readParts(source: Source, fileName: string): Promise<ReturnFile[]> {
  if (source.size > LIMITS.gstReturnBytes)
    throw new SetupError(`A GST return's file holds at most ${LIMITS.gstReturnBytes / 1e6} MB.`);
  if ((await headOf(source)).toString('hex', 0, 4) === '504b0304') {
    const zip = await openZip(await wholeOf(source)).catch((error: unknown) => {
      throw new SetupError(`The file is damaged: ${messageOf(error).replace(/\.$/, '')}. Download it again.`);
    });
    if (!WORKBOOK_PARTS.some(zip.has)) return readArchive(zip);
  }
  const file = await readOne(source, fileName);
  return checkedParts(file ? [file] : []);
}

/** Gives the one value that the parts have, if any has one. */
function shared(values: (string | null | undefined)[], what: string): string | undefined {
  const [value, other] = unique(values.flatMap((each) => each ?? []));
  if (other !== undefined)
    throw new SetupError(
      `The files in the ZIP file differ in their ${what}: ${value ?? ''} and ${other}. Load one GST return at a time.`,
    );
  return value;
}

/** Both readers give an invoice's fields in the same order, so equal invoices are equal as text. */
function digestOf(invoices: FiledInvoice[]): string {
  const hash = createHash('sha256');
  const lines = invoices.map(({ amends, ...rest }) => JSON.stringify([Object.values(rest), amends]));
  for (const line of unique(lines).sort()) hash.update(line);
  return hash.digest('hex');
}

export async function readGstReturn({
  path,
  fileName,
}: Record<'path' | 'fileName', string>): Promise<ReturnFile & { digest: string }> {
  const parts = await readParts(fileSource(path), fileName);
  if (parts.length === 0)
    throw new SetupError(
      'This is only the summary of a GSTR-2B, without its invoices. Download the details, and if those are several files, load them together as one ZIP file.',
    );
  const all = <Field extends keyof ReturnFile>(field: Field): ReturnFile[Field][] =>
    parts.map((part) => part[field]);
  const invoices = all('invoices').flat();
  return {
    gstin: shared(all('gstin'), 'GSTIN'),
    period: shared(all('period'), 'month'),
    generatedOn: shared(all('generatedOn'), 'day of generation') ?? null,
    invoices,
    digest: digestOf(invoices),
    noteGstins: unique(all('noteGstins').flat()),
    warnings: all('warnings').flat(),
  };
}
