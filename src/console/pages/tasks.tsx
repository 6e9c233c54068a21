import type { VNode } from 'preact';
import type { Task } from '../api/types.ts';
import { words } from '../format.ts';
import { usePages } from '../hooks/loading.ts';
import { Due, Page, Table } from '../parts/layout.tsx';
import { Paged } from '../parts/states.tsx';

export const Tasks = (): VNode => (
  <Page title="Tasks">
    <div class="card">
      <Paged from={usePages<Task>('/tasks')} empty="Nothing waits for you.">
        {(rows) => (
          <Table
            rows={rows}
            columns={{
              Task: ({ requestId, runId, title, number }) => (
                <>
                  <a href={requestId ? `#/requests/${requestId}` : `#/payments/${runId ?? ''}`}>{title}</a>
                  <small>{number}</small>
                </>
              ),
              'To do': ({ kind }) => words(kind),
              Due: ({ dueAt }) => <Due dueAt={dueAt} breached={new Date(dueAt) < new Date()} />,
            }}
          />
        )}
      </Paged>
    </div>
  </Page>
);
