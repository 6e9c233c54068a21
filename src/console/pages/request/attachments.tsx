import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { asApiError, download, send } from '../../api/client.ts';
import type { Attachment } from '../../api/types.ts';
import { usePages } from '../../hooks/loading.ts';
import { Card } from '../../parts/layout.tsx';
import { Act, Paged } from '../../parts/states.tsx';
import type { OpenRequest } from './open-request.ts';

interface UploadProps {
  request: OpenRequest;
  label: string;
  note?: string | null;
  onAttached?: (attachmentId: string) => void;
}

export function Upload({ request, label, note, onAttached }: UploadProps): VNode {
  const id = useId();
  const [{ isBusy, problem }, setState] = useState({ isBusy: false, problem: '' });
  async function upload(input: HTMLInputElement): Promise<void> {
    const file = input.files?.[0];
    const body = new FormData();
    if (!file) return;
    body.set('file', file);
    setState({ isBusy: true, problem: '' });
    try {
      const { data } = await send<Attachment>({
        path: `${request.path}/attachments`,
        body,
        etag: request.etag,
      });
      onAttached?.(data.attachmentId);
      setState({ isBusy: false, problem: '' });
    } catch (error) {
      setState({ isBusy: false, problem: asApiError(error).message });
    }
    input.value = '';
    request.reload();
  }
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        id={id}
        type="file"
        accept=".pdf,.png,.jpg,.jpeg,.webp,.xlsx,.docx"
        aria-describedby={`${id}-note`}
        onChange={(event) => void upload(event.currentTarget)}
      />
      <small id={`${id}-note`} class={problem ? 'fault' : ''} role="status">
        {isBusy ? 'Uploading…' : problem || note}
      </small>
    </div>
  );
}

export const Download = ({
  request,
  attachmentId,
  label,
}: {
  request: OpenRequest;
  attachmentId: string;
  label: string;
}): VNode => (
  <Act isQuiet work={() => download(`${request.path}/attachments/${attachmentId}`)}>
    {label}
  </Act>
);

export const Attachments = ({ request }: { request: OpenRequest }): VNode => (
  <Card title="Attachments">
    <Paged
      from={usePages<Attachment>(`${request.path}/attachments`, request.workflow)}
      empty="No file is attached."
    >
      {(files) => (
        <ul class="feed">
          {files.map(({ attachmentId, fileName, sizeBytes, uploadedBy }) => (
            <li key={attachmentId}>
              <Download request={request} attachmentId={attachmentId} label={fileName} />
              <small>
                {Math.ceil(sizeBytes / 1024)} kB · {uploadedBy.displayName}
              </small>
            </li>
          ))}
        </ul>
      )}
    </Paged>
    {request.may('attach') && (
      <Upload request={request} label="Attach a file" note="PDF, PNG, JPEG, WebP, XLSX or DOCX" />
    )}
  </Card>
);
