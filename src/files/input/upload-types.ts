import { fileTypeFromBuffer } from 'file-type';
import { refuse } from '../../domain/refusal.ts';

/** The accepted types that can be recognised from a file's first bytes. */
const BY_START = ['pdf', 'png', 'jpg', 'webp', 'heic', 'avif', 'tif', 'ods', 'odt'];
const HEAD_BYTES = 65_536;

const wide = (name: string): Buffer => Buffer.from(`${name}\0`, 'utf16le');
const OFFICE = 'application/vnd.openxmlformats-officedocument';

/**
 * An office file's first four bytes, which are the keys here, only show that it is a zip file or Microsoft's older
 * container. Its type shows in the names of the parts inside, which can be anywhere in the file. The first name in
 * the list that the file contains decides. A null type marks macros, which are refused.
 */
const BY_PART: Record<string, [name: Buffer, type: string | null][]> = {
  '504b0304': [
    [Buffer.from('vbaProject.bin'), null],
    [Buffer.from('word/document'), `${OFFICE}.wordprocessingml.document`],
    [Buffer.from('ppt/presentation.xml'), `${OFFICE}.presentationml.presentation`],
    [Buffer.from('xl/workbook.xml'), `${OFFICE}.spreadsheetml.sheet`],
  ],
  d0cf11e0: [
    [wide('__properties_version1.0'), 'application/vnd.ms-outlook'],
    [wide('_VBA_PROJECT'), null],
    [wide('WordDocument'), 'application/msword'],
    [wide('Workbook'), 'application/vnd.ms-excel'],
  ],
};

/** A saved mail is text that starts with header lines, and names its sender among them. */
function isMail(head: Buffer): boolean {
  const [headers = ''] = head
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf)?(From .*\r?\n)?/, '')
    .split(/\r?\n\r?\n/);
  return (
    /^[\w-]+:/.test(headers) &&
    /^from:.*\S/im.test(headers) &&
    /^(subject|date|to|received|mime-version):/im.test(headers)
  );
}

async function typeOf(head: Buffer, partType: string | null | undefined): Promise<string> {
  const type = await fileTypeFromBuffer(head).catch(() => undefined);
  if (partType) return partType;
  if (type && BY_START.includes(type.ext)) return type.mime;
  if (isMail(head)) return 'message/rfc822';
  // Scanners and portals put stray bytes before `%PDF-`. PDF viewers accept up to a kilobyte of them, so this does too.
  const beforePdf = head.subarray(0, 1_024).indexOf('%PDF-');
  if (!type && beforePdf >= 0 && !/<(html|script|svg)/i.test(head.toString('latin1', 0, beforePdf)))
    return 'application/pdf';
  const found =
    head.length === 0
      ? 'empty'
      : partType === null
        ? 'an office file with macros'
        : (type?.ext.toUpperCase() ?? 'of another type');
  return refuse({
    kind: 'UNSUPPORTED',
    code: 'UNSUPPORTED_FILE',
    message: `By its content this file is ${found}. Attach a PDF, a photo, an office document or a saved mail.`,
  });
}

/** Passes an upload on, and fails at its end unless its content shows an accepted type. Its name does not count. */
export function checkedUpload(source: AsyncIterable<Uint8Array>): {
  bytes: AsyncIterable<Uint8Array>;
  contentType: () => string;
} {
  let contentType = '';
  async function* bytes(): AsyncGenerator<Uint8Array> {
    let head = Buffer.alloc(0);
    let recent = Buffer.alloc(0);
    const seen = new Set<Buffer>();
    const parts = (): (typeof BY_PART)[string] => BY_PART[head.toString('hex', 0, 4)] ?? [];
    for await (const chunk of source) {
      if (head.length < HEAD_BYTES) head = Buffer.concat([head, chunk]);
      // A name can be split between two chunks.
      recent = Buffer.concat([recent.subarray(-64), chunk]);
      for (const [name] of parts()) if (recent.includes(name)) seen.add(name);
      yield chunk;
    }
    contentType = await typeOf(head, parts().find(([name]) => seen.has(name))?.[1]);
  }
  return { bytes: bytes(), contentType: () => contentType };
}
