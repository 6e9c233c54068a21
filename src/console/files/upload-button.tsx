import type { VNode } from 'preact';
import type { Address, AnswerOf } from '../api/routes.ts';
import { counted } from '../format.ts';
import { Opener } from '../parts/dialog.tsx';
import { Table, type Columns } from '../parts/layout.tsx';
import { Warnings } from '../parts/notices.tsx';
import { FileLoader, type UploadName } from './file-loader.tsx';

/** These routes load a small table as one command, and list its changes. */
type TableName = {
  [Name in UploadName]: AnswerOf<Name> extends { meta: { changes: unknown[] } } ? Name : never;
}[UploadName];

type ChangeOf<Name extends TableName> = AnswerOf<Name>['meta']['changes'][number];

interface Props<Name extends TableName> extends Record<'opener' | 'hint' | 'done', string> {
  to: Address<Name>;
  hasDates?: boolean;
  /** How to show what a row would change. */
  columns: Columns<ChangeOf<Name>>;
}

/** Shows what a dry run would change. */
export function Preview<Name extends TableName>({
  meta,
  columns,
}: Pick<Props<Name>, 'columns'> & Pick<AnswerOf<Name>, 'meta'>): VNode {
  const { warnings, changed, unchanged, changes } = meta;
  return (
    <>
      <p>
        Nothing is saved yet. This makes {counted(changed, 'change')}
        {changed > changes.length && `, of which these are the first ${changes.length}`}.{' '}
        {unchanged > 0 && `${counted(unchanged, 'row')} would change nothing.`}
      </p>
      <Warnings of={warnings} />
      {changed > 0 && (
        <div class="scrolls" tabIndex={0}>
          <Table<ChangeOf<Name>> rows={changes} columns={columns} />
        </div>
      )}
    </>
  );
}

export const UploadButton = <Name extends TableName>({
  opener,
  done,
  columns,
  ...loader
}: Props<Name>): VNode => (
  <Opener label={opener}>
    <FileLoader
      {...loader}
      columnsOf={({ meta }) => meta.columns}
      mayLoad={({ meta }) => meta.changed > 0}
      onLoaded={({ meta }) => `${done}: ${counted(meta.changed, 'change')}`}
    >
      {({ meta }) => <Preview<Name> meta={meta} columns={columns} />}
    </FileLoader>
  </Opener>
);
