import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { asApiError, call } from '../../api/client.ts';
import { route, type RowOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import { fieldName, joined, time } from '../../format.ts';
import { Form } from '../../forms/form.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Card, Figures, Named } from '../../parts/layout.tsx';
import { Warnings } from '../../parts/notices.tsx';
import { List, Loaded } from '../../parts/states.tsx';
import { Changes, PeopleTable } from './people-changes.tsx';

type Load = RowOf<'GET /imports'>;

/** The undo sends its preview's ETag, so it does what was shown or nothing. */
function Undo({ loadId }: { loadId: string }): VNode {
  const preview = useQuery({
    queryKey: ['undo', loadId],
    queryFn: () => call(route('POST /imports/:loadId/undo', { loadId, dryRun: true })),
    staleTime: 'static',
    gcTime: 0,
  });
  async function undo(etag: string): Promise<string> {
    try {
      await send({ to: route('POST /imports/:loadId/undo', { loadId }), etag });
      return 'The load is undone';
    } catch (failure) {
      if (asApiError(failure).status === 412) await preview.refetch();
      throw failure;
    }
  }
  return (
    <Loaded from={preview}>
      {({ data: { restored, deactivated, changes, changeCount, kept, keptCount, warnings }, etag }) => (
        <>
          <p>Nothing is changed yet. An undo cannot itself be undone.</p>
          <Figures
            of={{
              'To restore': String(restored),
              'To deactivate': String(deactivated),
              'Fields that stay': String(keptCount),
            }}
          />
          <Warnings of={warnings} />
          <PeopleTable
            heading="Not taken back"
            rows={kept}
            total={keptCount}
            columns={{ Why: ({ field, reason }) => `${fieldName(field)} ${reason}` }}
          />
          <Changes rows={changes} total={changeCount} />
          <Form label="Undo the load" isDanger submit={() => undo(etag)} />
        </>
      )}
    </Loaded>
  );
}

const nameOf = (person: Load['loadedBy']): string => person?.displayName ?? 'An operator';

function Actions({ loadId, fileName, canUndo, created, updated, undoneAt, undoneBy }: Load): VNode {
  if (undoneAt) return <Named name="Undone" note={joined(nameOf(undoneBy), time(undoneAt))} />;
  if (created + updated === 0) return <small>Nothing to undo</small>;
  return canUndo ? (
    <Opener label="Undo" title={`Undo the load of ${fileName}`} look="quiet">
      <Undo loadId={loadId} />
    </Opener>
  ) : (
    <small>Too old to undo</small>
  );
}

export const Loads = (): VNode => (
  <Card title="Earlier loads of dealers and staff">
    <List
      of={route('GET /imports')}
      empty="There is none yet."
      keyOf={({ loadId }) => loadId}
      columns={{
        File: ({ fileName, kind, loadId }) => (
          <Named name={fileName} note={joined(fieldName(kind), loadId)} />
        ),
        By: ({ loadedBy, loadedAt }) => <Named name={nameOf(loadedBy)} note={time(loadedAt)} />,
        Result: ({ created, updated, deactivated, unchanged }) =>
          joined(
            `${created} new`,
            `${updated} changed`,
            deactivated > 0 && `${deactivated} closed`,
            `${unchanged} unchanged`,
          ),
        Actions: (load) => <Actions {...load} />,
      }}
    />
  </Card>
);
