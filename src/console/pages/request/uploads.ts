import { newKey, read, send, uploadOf, withQuery } from '../../api/client.ts';
import { queries } from '../../api/queries.ts';
import type { Attachment, Reading } from '../../api/types.ts';
import type { OpenRequest } from './open-request.ts';

const LONGEST_SIDE = 2_400;
const SMALL_ENOUGH_BYTES = 700_000;
const READING_POLL_MS = 700;
const READING_WAIT_MS = 120_000;

/** Makes a phone's photo small enough to send quickly. What this browser cannot draw is sent as it is. */
async function shrunk(file: File): Promise<File> {
  if (!file.type.startsWith('image/') || file.size < SMALL_ENOUGH_BYTES) return file;
  try {
    const picture = await createImageBitmap(file);
    // A till's roll is long and narrow, so the area is limited and not the length.
    const scale = Math.min(1, Math.sqrt((0.75 * LONGEST_SIDE ** 2) / (picture.width * picture.height)));
    const canvas = new OffscreenCanvas(Math.round(picture.width * scale), Math.round(picture.height * scale));
    const pen = canvas.getContext('2d');
    if (!pen) return file;
    pen.fillStyle = 'white';
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    const blob = await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.85 });
    return blob.size < file.size
      ? new File([blob], file.name.replace(/(\.\w+)?$/, '.jpg'), { type: blob.type })
      : file;
  } catch {
    return file;
  }
}

/** With the same `key`, trying again after a lost answer attaches the file only once. */
export async function uploadFile(
  { path }: OpenRequest,
  file: File,
  key = newKey(),
  staffOnly = false,
): Promise<Attachment> {
  const target = withQuery(`${path}/attachments`, { staffOnly: staffOnly ? 'true' : null });
  const { data } = await send<Attachment>({ path: target, body: uploadOf(await shrunk(file)) }, key);
  // Reload the lists of files and history, but not the request, so that a form being filled in is left alone.
  void queries.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'request' });
  return data;
}

/** Waits until the service has read the file. Gives null if that takes too long, but the file stays attached. */
export async function awaitReading({ path }: OpenRequest, attachmentId: string): Promise<Reading | null> {
  for (const giveUpAt = Date.now() + READING_WAIT_MS; Date.now() < giveUpAt;) {
    const reading = await read<Reading>(`${path}/attachments/${attachmentId}/reading`).then(
      ({ data }) => data,
      () => null,
    );
    if (reading && reading.status !== 'PENDING') return reading;
    await new Promise((resolve) => setTimeout(resolve, READING_POLL_MS));
  }
  return null;
}
