import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { newKey, type ApiError } from '../api/client.ts';
import { counted } from '../format.ts';
import { announce } from '../parts/announcements.tsx';
import { CloseDialog, Opener } from '../parts/dialog.tsx';
import { Table, type Columns } from '../parts/layout.tsx';
import { FileButton } from '../parts/states.tsx';
import { FileCheck, Warnings } from './file-check.tsx';

interface Report<Change> {
  columns?: ApiError['columns'];
  warnings: string[];
  changed: number;
  unchanged: number;
  changes: Change[];
}

interface Props<Change> extends Record<'opener' | 'path' | 'hint' | 'done', string> {
  fields: string[];
  /** How to show what a row would change. */
  columns: Columns<Change>;
}

const SHOWN_CHANGES = 20;

function Upload<Change>({ path, hint, done, fields, columns }: Props<Change>): VNode {
  const [chosen, choose] = useState<{ file: File; key: string }>();
  const closeDialog = useContext(CloseDialog);
  return (
    <>
      <p>{hint}</p>
      <p class="buttons">
        <FileButton label="Choose a file" onFiles={([file]) => file && choose({ file, key: newKey() })} />{' '}
        {chosen?.file.name}
      </p>
      {chosen && (
        <FileCheck
          key={chosen.key}
          path={path}
          file={chosen.file}
          fields={fields}
          hasDates={fields.includes('date')}
          reportOf={({ meta }) => meta as Report<Change>}
          mayLoad={({ changed }) => changed > 0}
          onLoaded={({ changed }) => {
            closeDialog?.();
            announce(`${done}: ${counted(changed, 'change')}`);
          }}
        >
          {({ warnings, changed, unchanged, changes }) => (
            <>
              <p>
                Nothing is saved yet. The file makes {counted(changed, 'change')}
                {changed > SHOWN_CHANGES && `, of which these are the first ${SHOWN_CHANGES}`}.{' '}
                {unchanged > 0 && `${counted(unchanged, 'row')} would change nothing.`}
              </p>
              <Warnings of={warnings} />
              {changed > 0 && <Table rows={changes.slice(0, SHOWN_CHANGES)} columns={columns} />}
            </>
          )}
        </FileCheck>
      )}
    </>
  );
}

/** Loads a small table as one command, after showing what it would change. */
export const UploadButton = <Change,>(props: Props<Change>): VNode => (
  <Opener label={props.opener}>
    <Upload {...props} />
  </Opener>
);
