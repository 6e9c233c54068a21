import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { route } from '../../api/routes.ts';
import type { Attachment } from '../../api/types.ts';
import { addUpload } from '../../api/uploads.ts';
import { joined } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { useMe } from '../../hooks/me.ts';
import { FileButton } from '../../parts/buttons.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Card } from '../../parts/layout.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { UnsentFiles } from '../../parts/unsent-files.tsx';
import { forgetAttachment, linesOf, useAttachments, type Line, type OpenRequest } from './open-request.ts';
import { Receipt } from './receipt.tsx';

interface Props {
  request: OpenRequest;
  file: Attachment;
}

export const TakeBack = ({
  request: { requestId, etag },
  file: { attachmentId, fileName },
  opener = 'Take back',
  onDone,
}: Props & { opener?: string; onDone?: () => void }): VNode => (
  <CommandButton
    opener={opener}
    label="Take back"
    title={`Take back ${fileName}`}
    look="quiet"
    isDanger
    to={route('DELETE /workflows/:requestId/attachments/:attachmentId', { requestId, attachmentId })}
    etag={etag}
    done={`${fileName} is taken back`}
    onDone={() => {
      forgetAttachment(attachmentId);
      onDone?.();
    }}
  >
    <p>The file is deleted, and taken off any line that has it. The history keeps its name.</p>
  </CommandButton>
);

const linesWith = (lines: Line[], { attachmentId }: Attachment): Line[] =>
  lines.filter(({ attachmentIds }) => attachmentIds.includes(attachmentId));

function PutOnLine({ request, file }: Props): VNode {
  const { requestId, etag, completion, proposalDetails } = request;
  const { attachmentId, fileName } = file;
  const lines = linesOf(completion ?? proposalDetails);
  const [present] = linesWith(lines, file);
  return (
    <CommandButton
      opener={present ? 'Move' : 'Put on a line'}
      title={`The line for ${fileName}`}
      look="quiet"
      label="Save"
      to={route('PUT /workflows/:requestId/attachments/:attachmentId/line', { requestId, attachmentId })}
      etag={etag}
      editing={{ itemId: present?.itemId }}
      done="The file is in its place"
    >
      {(field) => (
        <>
          <Receipt requestId={requestId} attachmentId={attachmentId} isSmall />
          <Field
            name={field('itemId')}
            label="Line"
            isClearable
            options={[
              ['', 'None'],
              ...lines.map(({ itemId, description }): [string, string] => [itemId, description]),
            ]}
          />
          {present && (
            <Field
              name={field('swap')}
              label={`Move that line's files to ${present.description} in exchange`}
              kind="check"
            />
          )}
        </>
      )}
    </CommandButton>
  );
}

function FileRow({ request, file }: Props): VNode {
  const { attachmentId, fileName, sizeBytes, uploadedBy, staffOnly, mayTakeBack } = file;
  const lines = linesWith([...linesOf(request.completion), ...linesOf(request.proposalDetails)], file);
  return (
    <li>
      <Opener look="quiet" label={fileName}>
        <Receipt requestId={request.requestId} attachmentId={attachmentId} />
      </Opener>{' '}
      {staffOnly && <Badge of="STAFF_ONLY" />}
      <small>
        {joined(
          `${Math.ceil(sizeBytes / 1000)} kB`,
          uploadedBy.displayName,
          ...lines.map(({ description }) => `for ${description}`),
        )}
      </small>
      {request.may('placeFile') && !staffOnly && <PutOnLine request={request} file={file} />}
      {mayTakeBack && <TakeBack request={request} file={file} />}
    </li>
  );
}

export function Attachments({ request }: { request: OpenRequest }): VNode {
  const { requestId, may, isFilling } = request;
  const [staffOnly, setStaffOnly] = useState(false);
  const { isStaff } = useMe();
  return (
    <Card title="Files">
      <Loaded from={useAttachments(request)}>
        {(files) =>
          files.length === 0 ? (
            <Empty>No file is attached.</Empty>
          ) : (
            <ul class="feed">
              {files.map((file) => (
                <FileRow key={file.attachmentId} request={request} file={file} />
              ))}
            </ul>
          )
        }
      </Loaded>
      <UnsentFiles which={(upload) => upload.requestId === requestId && !isFilling} />
      {may('attach') && (
        <div class="buttons checks">
          <FileButton
            label="Attach a file"
            isMany
            onFiles={(files) => files.forEach((file) => addUpload(requestId, file, staffOnly))}
          />
          {isStaff && (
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
