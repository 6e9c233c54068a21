import { filesToRead, readAttachmentFile } from '../src/services/receipts/readings.ts';
import type { RelayedJob } from './job.ts';

/** Each file is a run of its own, so that workers share them. */
export const readReceiptsJob: RelayedJob = {
  name: 'read-receipts',
  pollEveryMs: 300,
  waiting: async (context) =>
    (await filesToRead(context)).map(({ requestId, attachmentId }) => `${requestId}_${attachmentId}`),
  work: (context, key) => {
    const [requestId = '', attachmentId = ''] = key.split('_');
    return readAttachmentFile(context, { requestId, attachmentId });
  },
};
