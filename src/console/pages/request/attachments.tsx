import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { addressOf, asApiError, download, newKey } from '../../api/client.ts';
import { useApi, usePages } from '../../api/queries.ts';
import type { Attachment, Reading } from '../../api/types.ts';
import { day, joined, rupees } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { useMe } from '../../hooks/me.ts';
import { announce } from '../../parts/announcements.tsx';
import { Dialog, Opener } from '../../parts/dialog.tsx';
import { Badge, Card } from '../../parts/layout.tsx';
import { Act, FileButton, Paged } from '../../parts/states.tsx';
import type { OpenRequest } from './open-request.ts';
import { uploadFile } from './uploads.ts';

export const describeReading = (reading: Reading | null): string =>
  joined(
    reading?.vendor,
    typeof reading?.total === 'number' && `total ${rupees(reading.total)}`,
    typeof reading?.taxableValue === 'number' && `${rupees(reading.taxableValue)} before GST`,
    reading?.date && day(reading.date),
    reading?.billNumber && `bill ${reading.billNumber}`,
    reading?.eInvoice?.signature === 'VERIFIED' && 'e-invoice, signature verified',
  ) || 'Nothing could be read from it';

/** Shows a file's preview, and what was read from it. */
export function Receipt({ request, attachmentId }: { request: OpenRequest; attachmentId: string }): VNode {
  const path = `${request.path}/attachments/${attachmentId}`;
  const reading = useApi<Reading>(`${path}/reading`, ({ data }) => data.status === 'PENDING' && 1_000).data
    ?.data;
  const [isLarge, setLarge] = useState(false);
  const picture = (
    <img src={addressOf(`${path}/preview`)} alt={`The receipt: ${describeReading(reading ?? null)}`} />
  );
  return (
    <figure class="receipt">
      {reading?.status === 'READ' && (
        <button type="button" onClick={() => setLarge(true)}>
          {picture}
        </button>
      )}
      <figcaption>
        <small>
          {reading?.status === 'READ'
            ? `Read as: ${describeReading(reading)}`
            : (reading?.problem ?? 'Reading…')}
        </small>
        <Act look="quiet" work={() => download(path)}>
          Download the original
        </Act>
      </figcaption>
      {isLarge && (
        <Dialog title="Receipt" onClose={() => setLarge(false)}>
          {picture}
        </Dialog>
      )}
    </figure>
  );
}

export function Attachments({ request }: { request: OpenRequest }): VNode {
  const [staffOnly, setStaffOnly] = useState(false);
  const [sending, setSending] = useState(0);
  const { isDealer } = useMe();
  async function attach(file: File): Promise<void> {
    setSending((count) => count + 1);
    await uploadFile(request, file, newKey(), staffOnly).then(
      () => announce(`Attached ${file.name}`),
      (error: unknown) => announce(`${file.name} was not attached. ${asApiError(error).message}`, 'warn'),
    );
    setSending((count) => count - 1);
  }
  return (
    <Card title="Files">
      <Paged from={usePages<Attachment>(`${request.path}/attachments`)} empty="No file is attached.">
        {(files) => (
          <ul class="feed">
            {files.map(({ attachmentId, fileName, sizeBytes, uploadedBy, staffOnly, mayTakeBack }) => (
              <li key={attachmentId}>
                <Opener look="quiet" label={fileName}>
                  <Receipt request={request} attachmentId={attachmentId} />
                </Opener>{' '}
                {staffOnly && <Badge of="STAFF_ONLY" />}
                {mayTakeBack && (
                  <CommandButton
                    opener="Take back"
                    title={`Take back ${fileName}`}
                    look="quiet"
                    isDanger
                    method="DELETE"
                    path={`${request.path}/attachments/${attachmentId}`}
                    done={`${fileName} is taken back`}
                  >
                    <p>
                      The file is deleted, and taken off any line that has it. The history keeps its name.
                    </p>
                  </CommandButton>
                )}
                <small>
                  {Math.ceil(sizeBytes / 1000)} kB · {uploadedBy.displayName}
                </small>
              </li>
            ))}
          </ul>
        )}
      </Paged>
      {request.may('attach') && (
        <div class="buttons checks">
          <FileButton
            label={sending > 0 ? 'Sending…' : 'Attach a file'}
            isMany
            onFiles={(files) => files.forEach((file) => void attach(file))}
          />
          {!isDealer && (
            <label>
              <input type="checkbox" checked={staffOnly} onChange={() => setStaffOnly(!staffOnly)} /> For
              staff only
            </label>
          )}
        </div>
      )}
    </Card>
  );
}
