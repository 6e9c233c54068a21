import { buffer } from 'node:stream/consumers';
import type { Reading } from '../../domain/receipts/reading.ts';
import { receiptFingerprintsOf } from '../../domain/receipts/similarity.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { readInChildProcess, type ReaderOutcome } from '../../files/receipts/in-child-process.ts';
import {
  beginReading,
  endReading,
  findPreview,
  findReading,
  hasPendingReading,
} from '../../store/receipts/readings.ts';
import { findAttachments, readFile } from '../../store/requests/attachments.ts';
import { today, type AppContext, type Call } from '../context.ts';
import { visibleAttachment, type AttachmentRef } from '../requests/attachments.ts';

const MAX_ATTEMPTS = 3;

const readersOf = ({ config }: AppContext): number[] => [...Array(config.RECEIPT_READERS).keys()];

export const readersWithWork = async (context: AppContext): Promise<number[]> =>
  context.config.RECEIPT_READERS > 0 && (await hasPendingReading(context.db)) ? readersOf(context) : [];

async function outcomeFor(
  context: AppContext,
  { attachmentId, requestId, attempts }: Reading,
): Promise<ReaderOutcome> {
  const { db, config } = context;
  const [attachment] = await findAttachments(db, [attachmentId], requestId);
  if (!attachment || attempts > MAX_ATTEMPTS)
    return { problem: `Reading it was cut off ${MAX_ATTEMPTS} times`, preview: null };
  const bytes = await buffer(readFile(db, attachmentId));
  return readInChildProcess({
    bytes,
    contentType: attachment.contentType,
    today: today(context),
    portalKeys: config.EINVOICE_PUBLIC_KEY,
  });
}

export async function readNextFile(context: AppContext, reader: number): Promise<void> {
  const readers = readersOf(context);
  // This reader may no longer exist, if its job was queued before an upgrade or a change of RECEIPT_READERS.
  if (!readers.includes(reader)) return;
  const reading = await beginReading(
    context.db,
    reader,
    readers.filter((other) => other !== reader),
  );
  if (!reading) return;
  const outcome = await outcomeFor(context, reading);
  const fields: Partial<Reading> =
    'problem' in outcome
      ? { status: 'UNREADABLE', problem: `${outcome.problem}.` }
      : {
          ...outcome.findings,
          status: 'READ',
          fingerprints: reading.isEvidence ? receiptFingerprintsOf(outcome.findings) : [],
        };
  await endReading(context.db, reading, fields, outcome.preview);
}

/**
 * While RECEIPT_READERS is 0, a file stays pending, so that it is read once that is raised. But it is shown as
 * unreadable, so that no client keeps waiting for its reading.
 */
export async function readingOf(call: Call, ref: AttachmentRef): Promise<Reading> {
  const reading =
    (await findReading(call.db, await visibleAttachment(call, ref))) ?? refuse(notFound('reading'));
  return reading.status === 'PENDING' && call.config.RECEIPT_READERS === 0
    ? { ...reading, status: 'UNREADABLE', problem: 'Reading is turned off.' }
    : reading;
}

export async function previewOfAttachment(
  call: Call,
  ref: AttachmentRef,
): Promise<{ fileName: string; contentType: string; content: Buffer }> {
  const { attachmentId } = await visibleAttachment(call, ref);
  return {
    fileName: 'preview.jpg',
    contentType: 'image/jpeg',
    content: (await findPreview(call.db, attachmentId)) ?? refuse(notFound('preview')),
  };
}
