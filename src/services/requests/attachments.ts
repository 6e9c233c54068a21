import type { Readable } from 'node:stream';
import type { Actor } from '../../domain/access/actor.ts';
import { DAY_MS, HOUR_MS } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { isStaff, personOf } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { newReading } from '../../domain/receipts/reading.ts';
import { conflict, notFound, refuse } from '../../domain/refusal.ts';
import { attach, takeBack, whyCannotTakeBack, type Attachment } from '../../domain/requests/attachments.ts';
import { checkMemberMayAct } from '../../domain/requests/members.ts';
import { placeFile, type Placement } from '../../domain/requests/placing.ts';
import { checkedUpload } from '../../files/input/upload-types.ts';
import { newId } from '../../platform/ids.ts';
import { addReading } from '../../store/receipts/readings.ts';
import * as store from '../../store/requests/attachments.ts';
import type { AppContext, Call } from '../context.ts';
import { runCommand, runCommandFor } from './command.ts';
import { visibleRequest, type RequestRef, type RequestView } from './view.ts';

/** Bytes that are in GridFS, but belong to no request yet. */
export type StagedFile = Pick<
  Attachment,
  'attachmentId' | 'fileName' | 'contentType' | 'sizeBytes' | 'sha256'
>;

export async function stageFile(
  { db }: Call,
  fileName: string,
  bytes: AsyncIterable<Uint8Array>,
): Promise<StagedFile> {
  const attachmentId = newId();
  const upload = checkedUpload(bytes);
  const written = await store.writeFile(db, attachmentId, upload.bytes);
  return { attachmentId, fileName, contentType: upload.contentType(), ...written };
}

export const discardFile = ({ db }: Call, { attachmentId }: StagedFile): Promise<void> =>
  store.deleteFile(db, attachmentId);

export function attachFile(
  call: Call,
  ref: RequestRef,
  file: StagedFile & Pick<Attachment, 'staffOnly'>,
): Promise<Attachment> {
  const { db, actor } = call;
  const uploadedAt = call.now();
  const attachmentTo = (requestId: string): Attachment => ({
    ...file,
    requestId,
    uploadedBy: personOf(actor),
    uploadedAt,
  });
  return runCommandFor(
    call,
    ref,
    async (request, context) => {
      const { requestId } = request.workflow;
      const decision = attach(request, file, context);
      if ((await store.countAttachments(db, requestId)) >= LIMITS.attachmentsPerRequest) {
        refuse(
          conflict('LIMIT_REACHED', `A request holds at most ${LIMITS.attachmentsPerRequest} attachments.`),
        );
      }
      return {
        ...decision,
        extraWrites: async (session) => {
          await store.addAttachment(db, attachmentTo(requestId), session);
          await addReading(db, newReading(attachmentTo(requestId), request.claim !== null), session);
        },
      };
    },
    ({ workflow }) => attachmentTo(workflow.requestId),
  );
}

export async function listAttachments(
  call: Call,
  ref: RequestRef,
  page: PageRequest,
): Promise<Page<Attachment & { mayTakeBack: boolean }>> {
  const { db, actor } = call;
  const request = await visibleRequest(call, ref);
  const found = await store.listAttachments(db, request.workflow.requestId, isStaff(actor), page);
  const items = found.items.map((file) => ({
    ...file,
    mayTakeBack: !checkMemberMayAct(request, actor) && !whyCannotTakeBack(request, file, actor),
  }));
  return { ...found, items };
}

export interface AttachmentRef extends RequestRef {
  attachmentId: string;
}

const readableBy = (actor: Actor, attachment: Attachment | undefined): Attachment =>
  attachment && !(attachment.staffOnly && !isStaff(actor)) ? attachment : refuse(notFound('attachment'));

export async function visibleAttachment(call: Call, ref: AttachmentRef): Promise<Attachment> {
  const { workflow } = await visibleRequest(call, ref);
  const [attachment] = await store.findAttachments(call.db, [ref.attachmentId], workflow.requestId);
  return readableBy(call.actor, attachment);
}

export function takeFileBack(call: Call, ref: AttachmentRef): Promise<Attachment> {
  const { db, actor } = call;
  let attachment: Attachment | undefined;
  const found = (): Attachment => readableBy(actor, attachment);
  return runCommandFor(
    call,
    ref,
    async (request, context) => {
      const all = await store.attachmentsOf(db, request.workflow.requestId);
      attachment = all.find(({ attachmentId }) => attachmentId === ref.attachmentId);
      return {
        ...takeBack(request, found(), all, context),
        extraWrites: (session) => store.deleteAttachment(db, found(), session),
      };
    },
    found,
  );
}

export const placeFileOnLine = (call: Call, ref: AttachmentRef, placement: Placement): Promise<RequestView> =>
  runCommand(call, ref, async (request, context) => {
    const all = await store.attachmentsOf(call.db, request.workflow.requestId);
    const attachment = all.find(({ attachmentId }) => attachmentId === ref.attachmentId);
    return placeFile(request, readableBy(call.actor, attachment), all, placement, context);
  });

export async function openAttachment(
  call: Call,
  ref: AttachmentRef,
): Promise<Attachment & { content: Readable }> {
  const attachment = await visibleAttachment(call, ref);
  return { ...attachment, content: store.readFile(call.db, attachment.attachmentId) };
}

/** No upload lasts an hour, so bytes of that age that belong to no request can be deleted. */
export const sweepStrayFiles = ({ db, now }: AppContext): Promise<number> =>
  store.deleteStrayFiles(db, new Date(now().getTime() - 30 * DAY_MS), new Date(now().getTime() - HOUR_MS));

export const NOT_A_SHARED_FILE = 'is not a file of this request, or is one that only staff may see';

/** Gives the SHA-256 of each of these attachments that a line or an invoice of this request may point to. */
export async function sharedFileHashes(
  { db }: Call,
  requestId: string,
  attachmentIds: string[],
): Promise<Map<string, string>> {
  const own = (await store.findAttachments(db, attachmentIds, requestId)).filter(
    ({ staffOnly }) => !staffOnly,
  );
  return new Map(own.map(({ attachmentId, sha256 }) => [attachmentId, sha256]));
}
