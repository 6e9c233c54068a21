import type { VNode } from 'preact';
import { dropUpload, NOT_OPENED, sendUpload, uploads, type Upload } from '../api/uploads.ts';
import { Named } from './layout.tsx';

export function UnsentFile({
  upload,
  isLinked,
  onRemoved,
}: {
  upload: Upload;
  isLinked?: boolean;
  onRemoved?: () => void;
}): VNode {
  const { uploadId, requestId, fileName, problem, isRefused } = upload;
  function remove(): void {
    dropUpload(uploadId);
    onRemoved?.();
  }
  return (
    <div>
      <Named name={fileName} to={isLinked && `/requests/${requestId}`} />
      {problem === undefined ? (
        <small>{requestId === NOT_OPENED ? 'It is sent with the request.' : 'Sending…'}</small>
      ) : (
        <small class="fault" role="alert">
          {isRefused
            ? `Not attached. ${problem}`
            : 'Not sent yet. It is kept here, and goes as soon as the service can be reached.'}
        </small>
      )}
      {problem !== undefined && (
        <button type="button" class="quiet" onClick={() => sendUpload(upload)}>
          Try again
        </button>
      )}
      {(problem !== undefined || requestId === NOT_OPENED) && (
        <button type="button" class="quiet" onClick={remove}>
          Remove
        </button>
      )}
    </div>
  );
}

/** Lists the chosen files that the service does not have yet. */
export function UnsentFiles({
  which,
  isLinked,
}: {
  which: (upload: Upload) => boolean;
  isLinked?: boolean;
}): VNode | null {
  const unsent = uploads.use().filter((upload) => upload.file && which(upload));
  return unsent.length === 0 ? null : (
    <ul class="feed">
      {unsent.map((upload) => (
        <li key={upload.uploadId}>
          <UnsentFile upload={upload} isLinked={isLinked} />
        </li>
      ))}
    </ul>
  );
}
