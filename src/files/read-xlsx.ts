import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import readXlsx from 'read-excel-file/node';
import { LIMITS } from '../domain/limits.ts';
import { messageOf } from '../domain/refusal.ts';
import { SetupError } from '../platform/setup-error.ts';

const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1];

/** For each cell style, the digits to which a format such as 00000 pads a number; 0 for other formats. */
function paddingOfStyles(styles: string): number[] {
  const formats = new Map(
    (styles.match(/<numFmt\s[^>]*>/g) ?? []).map((tag) => [
      attribute(tag, 'numFmtId'),
      attribute(tag, 'formatCode') ?? '',
    ]),
  );
  const cellStyles = /<cellXfs[^]*?<\/cellXfs>/.exec(styles)?.[0].match(/<xf\s[^>]*>/g) ?? [];
  return cellStyles.map(
    (tag) => /^0{2,50}$/.exec(formats.get(attribute(tag, 'numFmtId')) ?? '')?.[0].length ?? 0,
  );
}

/**
 * A cell that shows 00123 may hold 123. The library gives only the value, so the zeros are written into the
 * value first.
 */
function withZerosShown(bytes: Buffer): Buffer {
  let unpacked = 0;
  const parts = unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      if ((unpacked += originalSize) > 5 * LIMITS.peopleFileBytes)
        throw new Error('it unpacks to more than five times the limit on a file');
      return /\.(xml|rels)$/.test(name);
    },
  });
  const padding = paddingOfStyles(strFromU8(parts['xl/styles.xml'] ?? new Uint8Array()));
  for (const [name, part] of Object.entries(parts)) {
    if (!name.startsWith('xl/worksheets/') || !padding.some(Boolean)) continue;
    const pad = (cell: string, tag: string, digits: string): string =>
      (attribute(tag, 't') ?? 'n') === 'n'
        ? `${tag}<v>${digits.padStart(padding[Number(attribute(tag, 's'))] ?? 0, '0')}</v>`
        : cell;
    parts[name] = strToU8(strFromU8(part).replace(/(<c\s[^>]*>)<v>(\d+)<\/v>/g, pad));
  }
  return Buffer.from(zipSync(parts, { level: 0 }));
}

/** Gives each sheet as rows of cells. A number is given as the text that the file holds. */
export async function readSheets(bytes: Buffer): Promise<unknown[][][]> {
  try {
    return (await readXlsx(withZerosShown(bytes), { parseNumber: (digits: string) => digits })).map(
      ({ data }) => data,
    );
  } catch (error) {
    throw new SetupError(
      `The file is a zip file, but not an XLSX workbook that can be read: ${messageOf(error)}. Save it as .xlsx or CSV.`,
    );
  }
}
