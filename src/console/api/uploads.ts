// Files that were chosen for a request. Each is kept in the browser until the service has it, so it survives leaving the
// page, a reload and a lost connection.
import { createStore, del, set, values } from 'idb-keyval';
import { announce } from '../parts/announcements.tsx';
import { shrunk } from '../photos.ts';
import { watched } from '../watched.ts';
import { ApiError, asApiError, call, newKey, uploadOf } from './client.ts';
import { refresh } from './queries.ts';
import { route } from './routes.ts';

export interface Upload {
  /** It is also the idempotency key, so a file is attached once however many tabs and tries send it. */
  uploadId: string;
  userId: string;
  requestId: string;
  fileName: string;
  staffOnly: boolean;
  chosenAt: number;
  /** It is let go once it is attached. The rest stays for a while, because a draft may name the upload. */
  file: File | null;
  attachmentId?: string;
  /** Why the last try failed. */
  problem?: string;
  /** The service has said no, so it is not tried again unasked. */
  isRefused?: boolean;
}

const RETRY_MS = 15_000;
const REMEMBERED_MS = 90 * 24 * 60 * 60_000;

const store = createStore('claimflow', 'uploads');
const sending = new Map<string, Promise<void>>();
const signedIn = { userId: '' };

export const uploads = watched<Upload[]>([]);

const find = (uploadId: string): Upload | undefined =>
  uploads.get().find((each) => each.uploadId === uploadId);
const unsent = (): Upload[] => uploads.get().filter(({ file }) => file);

/** Files that are chosen in the form for a new request wait under this id, until the request has its own. */
export const NOT_OPENED = 'not opened';

const waitingFor = (requestId: string): Upload[] =>
  unsent().filter((upload) => upload.requestId === requestId);

export const hasUnsentFiles = (): boolean => unsent().length > waitingFor(NOT_OPENED).length;

/** Gives false if the browser would not store it. It then lasts only as long as this tab. */
function keep(upload: Upload): Promise<boolean> {
  const others = uploads.get().filter(({ uploadId }) => uploadId !== upload.uploadId);
  uploads.set([...others, upload].sort((one, other) => one.chosenAt - other.chosenAt));
  return set(upload.uploadId, upload, store).then(
    () => true,
    () => false,
  );
}

const forget = (uploadId: string): void =>
  uploads.set(uploads.get().filter((upload) => upload.uploadId !== uploadId));

// A file that is removed in one tab must not be sent by another.
const removals = new BroadcastChannel('removed uploads');
removals.onmessage = ({ data }: MessageEvent<string>) => forget(data);

export function dropUpload(uploadId: string): void {
  forget(uploadId);
  removals.postMessage(uploadId);
  void del(uploadId, store).catch(() => undefined);
}

async function attach({ problem, isRefused, ...upload }: Upload, file: File): Promise<void> {
  const { uploadId, requestId, staffOnly } = upload;
  if (!(await keep(upload)))
    announce(`This browser has no room to keep ${file.name}. Leave this tab open until it is sent.`, 'warn');
  if (requestId === NOT_OPENED) return;
  try {
    const { data } = await call(route('POST /workflows/:requestId/attachments', { requestId, staffOnly }), {
      headers: { 'idempotency-key': uploadId },
      body: uploadOf(await shrunk(file)),
    });
    await Promise.all([
      refresh('GET /workflows/:requestId/attachments'),
      refresh('GET /workflows/:requestId/activities'),
    ]);
    await keep({ ...upload, file: null, attachmentId: data.attachmentId });
  } catch (failure) {
    const { message, fields, isRefusal } = asApiError(failure);
    const why = fields[0] ? `The file ${fields[0].message}.` : message;
    if (find(uploadId)) await keep({ ...upload, problem: why, isRefused: isRefusal });
  }
}

export function sendUpload(upload: Upload): void {
  const { uploadId, file } = upload;
  if (file && !sending.has(uploadId))
    sending.set(
      uploadId,
      attach(upload, file).finally(() => sending.delete(uploadId)),
    );
}

/** Starts to send a file, and gives the id by which a form can name it meanwhile. */
export function addUpload(requestId: string, file: File, staffOnly = false): string {
  const uploadId = newKey();
  sendUpload({
    uploadId,
    ...signedIn,
    requestId,
    fileName: file.name,
    staffOnly,
    chosenAt: Date.now(),
    file,
  });
  return uploadId;
}

export function sendToOpened(requestId: string): void {
  for (const upload of waitingFor(NOT_OPENED)) sendUpload({ ...upload, requestId });
}

export function dropUploadsFor(requestId: string): void {
  for (const { uploadId } of waitingFor(requestId)) dropUpload(uploadId);
}

/** Stops a command whose file is not attached. A form shows it only for as long as that file waits. */
export class UnsentError extends ApiError {
  readonly uploadId: string;

  constructor({ uploadId, fileName }: Upload) {
    super({
      status: 400,
      detail: `${fileName} could not be sent, so nothing else was. Try it again, or remove it.`,
    });
    this.uploadId = uploadId;
  }
}

/** Resolves once every file for this request is attached. Rejects if one could not be. */
export async function allSent(requestId: string): Promise<void> {
  for (const upload of waitingFor(requestId)) if (!upload.isRefused) sendUpload(upload);
  await Promise.all(waitingFor(requestId).flatMap(({ uploadId }) => sending.get(uploadId) ?? []));
  const [failed] = waitingFor(requestId);
  if (failed) throw new UnsentError(failed);
}

/** A form names a file by the id of its upload or of its attachment. This gives the second, once there is one. */
export const attachmentIdOf = (id: string): string => find(id)?.attachmentId ?? id;

function retryAll(): void {
  for (const upload of unsent()) if (!upload.isRefused) sendUpload(upload);
}

/** Reads this user's uploads, which another tab or an earlier visit may have made, and sends those that wait. */
export async function loadUploads(userId: string): Promise<void> {
  signedIn.userId = userId;
  for (const upload of await values<Upload>(store).catch(() => [])) {
    if (Date.now() - upload.chosenAt > REMEMBERED_MS) dropUpload(upload.uploadId);
    else if (upload.userId === userId && !find(upload.uploadId)) uploads.set([...uploads.get(), upload]);
  }
  retryAll();
}

addEventListener('online', retryAll);
setInterval(retryAll, RETRY_MS);
