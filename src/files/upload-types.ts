import { fileTypeFromBuffer } from 'file-type';
import { refuse } from '../domain/refusal.ts';

const ACCEPTED = ['pdf', 'png', 'jpg', 'webp', 'xlsx', 'docx'];

// A spreadsheet or document is a zip file, and an entry near its start says which it is.
const HEAD_BYTES = 1024 * 1024;

async function typeOf(head: Uint8Array): Promise<string> {
  const type = await fileTypeFromBuffer(head).catch(() => undefined);
  if (type && ACCEPTED.includes(type.ext)) return type.mime;
  const found = head.length === 0 ? 'empty' : (type?.ext.toUpperCase() ?? 'of another type');
  return refuse({
    kind: 'UNSUPPORTED',
    code: 'UNSUPPORTED_FILE',
    message: `By its content this file is ${found}. Attach a PDF, PNG, JPEG, WebP, XLSX or DOCX file.`,
  });
}

/** Passes an upload on once its content shows an accepted type. Its name does not count. */
export function checkedUpload(source: AsyncIterable<Uint8Array>): {
  bytes: AsyncIterable<Uint8Array>;
  contentType: () => string;
} {
  let contentType = '';
  async function* bytes(): AsyncGenerator<Uint8Array> {
    const head: Uint8Array[] = [];
    let length = 0;
    const release = async (): Promise<Uint8Array> => {
      const joined = Buffer.concat(head);
      contentType = await typeOf(joined);
      return joined;
    };
    for await (const chunk of source) {
      if (contentType) yield chunk;
      else if (head.push(chunk) && (length += chunk.length) >= HEAD_BYTES) yield await release();
    }
    if (!contentType) yield await release();
  }
  return { bytes: bytes(), contentType: () => contentType };
}
