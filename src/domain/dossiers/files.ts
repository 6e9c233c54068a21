import { LIMITS } from '../limits.ts';
import type { Attachment } from '../requests/attachments.ts';

/** Why the bytes of a file are not in a dossier. */
export type Absence = 'MISSING' | 'DAMAGED' | 'NO_ROOM';

export interface DossierFile extends Attachment {
  /** Its place in the ZIP file. */
  path: string;
  absence: Absence | null;
}

const OFFICE = 'application/vnd.openxmlformats-officedocument';

/** The endings that suit each type of attachment, the usual one first. */
const ENDINGS: Partial<Record<string, string[]>> = {
  'application/pdf': ['pdf'],
  'image/png': ['png'],
  'image/jpeg': ['jpg', 'jpeg'],
  'image/webp': ['webp'],
  'image/heic': ['heic'],
  'image/heif': ['heic', 'heif'],
  'image/avif': ['avif'],
  'image/tiff': ['tif', 'tiff'],
  'message/rfc822': ['eml'],
  'application/msword': ['doc'],
  'application/vnd.ms-excel': ['xls'],
  'application/vnd.ms-outlook': ['msg'],
  'application/vnd.oasis.opendocument.text': ['odt'],
  'application/vnd.oasis.opendocument.spreadsheet': ['ods'],
  [`${OFFICE}.wordprocessingml.document`]: ['docx'],
  [`${OFFICE}.presentationml.presentation`]: ['pptx'],
  [`${OFFICE}.spreadsheetml.sheet`]: ['xlsx'],
};

/** Makes a part of a file's name from a user's text. It keeps the letters of any script, and nothing that a path obeys. */
export function safeName(text: string): string {
  const plain = text.normalize('NFC').replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-');
  const { read } = new TextEncoder().encodeInto(plain, new Uint8Array(LIMITS.dossierNameBytes));
  return plain.slice(0, read).replace(/^-|-$/g, '') || 'file';
}

/**
 * The number keeps apart two files of one name, and rules out the names that Windows reserves. The ending follows the
 * file's content, so that a double click never runs a program.
 */
function pathOf({ fileName, contentType }: Attachment, number: number): string {
  const endings = ENDINGS[contentType] ?? [];
  const given = endings.find((ending) => fileName.toLowerCase().endsWith(`.${ending}`));
  const stem = given ? fileName.slice(0, -given.length - 1) : fileName;
  return `files/${String(number).padStart(3, '0')}-${safeName(stem)}.${given ?? endings[0] ?? 'bin'}`;
}

/** Gives each file its place, in the order of attaching. One that would pass the limit of bytes is only listed. */
export function placeInDossier(attachments: Attachment[]): DossierFile[] {
  let room: number = LIMITS.dossierBytes;
  return attachments
    .toSorted((one, other) => (one.attachmentId < other.attachmentId ? -1 : 1))
    .map((attachment, position) => {
      const fits = attachment.sizeBytes <= room;
      if (fits) room -= attachment.sizeBytes;
      return { ...attachment, path: pathOf(attachment, position + 1), absence: fits ? null : 'NO_ROOM' };
    });
}

const RESTORE = 'Ask an administrator to look for it in a backup.';

export const missingFileGap = (fileName: string): string =>
  `The file "${fileName}" is missing from storage, so it is not in the dossier. ${RESTORE}`;

export function gapOf({ fileName, absence }: DossierFile): string | null {
  if (absence === 'MISSING') return missingFileGap(fileName);
  if (absence === 'DAMAGED')
    return `The file "${fileName}" is damaged: it no longer has the checksum that it was attached with. It is not in the dossier. ${RESTORE}`;
  return (
    absence &&
    `The file "${fileName}" is not in the dossier, which holds at most ${LIMITS.dossierBytes / 1e6} MB of files. Download it from the claim.`
  );
}
