import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import busboy from 'busboy';
import type { Context } from 'koa';
import { LIMITS } from '../../domain/limits.ts';
import { invalid, messageOf, RefusalError, refuse } from '../../domain/refusal.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import type { Call } from '../../services/context.ts';
import { discardFile, stageFile, type StagedFile } from '../../services/requests/attachments.ts';

const broken = (error: unknown): RefusalError =>
  error instanceof RefusalError
    ? error
    : new RefusalError(invalid('file', `did not arrive whole: ${messageOf(error)}`));

async function* atMost(maxBytes: number, file: Readable): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  try {
    for await (const chunk of file as AsyncIterable<Uint8Array>) {
      if ((bytes += chunk.length) > maxBytes)
        refuse({
          kind: 'TOO_LARGE',
          code: 'FILE_TOO_LARGE',
          message: `A file holds at most ${maxBytes < 1e6 ? `${maxBytes} bytes` : `${Math.floor(maxBytes / 1e6)} MB`}.`,
        });
      yield chunk;
    }
  } catch (error) {
    throw broken(error);
  }
}

function nameOf(given: string | undefined): string {
  const name = normalizeSpaces((given ?? '').toWellFormed().replace(/\p{Cc}/gu, ' '));
  return name.length > LIMITS.nameLength
    ? refuse(invalid('file', `must have a name of at most ${LIMITS.nameLength} characters`))
    : name || 'attachment';
}

function formOf(ctx: Context): busboy.Busboy {
  if (!ctx.is('multipart/form-data'))
    refuse({
      kind: 'UNSUPPORTED',
      code: 'UNSUPPORTED_MEDIA_TYPE',
      message: 'Send multipart/form-data, with the file in the field "file".',
    });
  try {
    return busboy({ headers: ctx.headers, defParamCharset: 'utf8' });
  } catch (error) {
    throw broken(error);
  }
}

interface Receiver<File> {
  maxBytes: number;
  receive: (fileName: string, bytes: AsyncIterable<Uint8Array>) => Promise<File>;
  discard?: (file: File) => Promise<void>;
}

/** Streams the one file of a multipart body to a receiver. On any failure, what was received is discarded. */
async function readUpload<File>(ctx: Context, { maxBytes, receive, discard }: Receiver<File>): Promise<File> {
  const form = formOf(ctx);
  const staging: Promise<File>[] = [];
  const stage = async (name: string | undefined, file: Readable): Promise<File> =>
    receive(nameOf(name), atMost(maxBytes, file));
  try {
    await new Promise<void>((resolve, reject) => {
      const stray = (field: string): void =>
        reject(new RefusalError(invalid(field, 'is not allowed: send one file, in the field "file"')));
      form.on('file', (field, file, { filename }) => {
        file.on('error', () => undefined);
        if (field !== 'file' || staging.length > 0) stray(field);
        else staging.push(stage(filename, file));
        staging[0]?.catch(reject);
      });
      form
        .on('field', stray)
        .on('finish', resolve)
        .on('error', (error) => reject(broken(error)));
      ctx.req.on('error', (error) => reject(broken(error))).pipe(form);
      if (ctx.req.destroyed && !ctx.req.complete) reject(broken('the connection closed'));
    });
    return await (staging[0] ?? refuse(invalid('file', 'is required')));
  } catch (error) {
    // The rest of the body is read and dropped, so that the client gets to see the answer.
    ctx.req.unpipe(form).resume();
    form.destroy(broken(error));
    await staging[0]?.then(discard, () => undefined);
    throw error;
  }
}

export const readAttachment = (ctx: Context, call: Call): Promise<StagedFile> =>
  readUpload(ctx, {
    maxBytes: call.config.ATTACHMENT_MAX_BYTES,
    receive: (fileName, bytes) => stageFile(call, fileName, bytes),
    discard: (file) => discardFile(call, file),
  });

export const readTableUpload = (ctx: Context): Promise<Buffer> =>
  readUpload(ctx, { maxBytes: LIMITS.tableUploadBytes, receive: (_fileName, bytes) => buffer(bytes) });

/** Writes the upload to a file, and gives its name and its SHA-256. */
export const saveUpload = (ctx: Context, path: string): Promise<{ fileName: string; sha256: string }> =>
  readUpload(ctx, {
    maxBytes: LIMITS.importUploadBytes,
    receive: async (fileName, bytes) => {
      const hash = createHash('sha256');
      async function* hashed(): AsyncGenerator<Uint8Array> {
        for await (const chunk of bytes) {
          hash.update(chunk);
          yield chunk;
        }
      }
      await writeFile(path, hashed());
      return { fileName, sha256: hash.digest('hex') };
    },
  });
