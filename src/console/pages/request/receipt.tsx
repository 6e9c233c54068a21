// Shows a file and what was read from it. A reading only suggests: no field is ever filled from it unasked.
import { useQueries } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { call } from '../../api/client.ts';
import { FIXED, queries, useApi } from '../../api/queries.ts';
import { route, type Address, type AnswerOf } from '../../api/routes.ts';
import type { Reading } from '../../api/types.ts';
import { day, joined, rupees } from '../../format.ts';
import { Download } from '../../parts/buttons.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Loaded } from '../../parts/states.tsx';

export interface FileRef {
  requestId: string;
  attachmentId: string;
}

const READING = 'GET /workflows/:requestId/attachments/:attachmentId/reading';
type Answer = AnswerOf<typeof READING>;

const readingOf = ({ requestId, attachmentId }: FileRef): Address<typeof READING> =>
  route(READING, { requestId, attachmentId });
const pollMs = ({ data }: Answer): number | false => data.status === 'PENDING' && 1_000;

/** Gives each file's reading as far as it has come. `Receipt` shows why one is missing. */
export const useReadings = (files: FileRef[]): (Reading | undefined)[] =>
  useQueries({
    queries: files
      .map(readingOf)
      .map((address) => ({ queryKey: [address.name, address.url], queryFn: () => call(address), ...FIXED })),
  }).map(({ data }) => data?.data);

export const readingOnScreen = (file: FileRef): Reading | undefined =>
  queries.getQueryData<Answer>([READING, readingOf(file).url])?.data;

function describeAmounts({ total, taxableValue }: Reading): string {
  if (taxableValue !== null && taxableValue === total) return `${rupees(total)}, with no GST on it`;
  if (taxableValue !== null)
    return joined(`${rupees(taxableValue)} without GST`, total !== null && `${rupees(total)} with GST`);
  return total === null ? 'Not sure of the amount' : `${rupees(total)} in all, with any GST`;
}

const describeReading = (reading: Reading): string =>
  joined(
    reading.vendor,
    describeAmounts(reading),
    reading.date && day(reading.date),
    reading.billNumber && `bill ${reading.billNumber}`,
    reading.eInvoice?.signature === 'VERIFIED' && 'e-invoice, signature verified',
  );

/** With `isSmall` the picture is a thumbnail beside the text. */
export function Receipt({ requestId, attachmentId, isSmall }: FileRef & { isSmall?: boolean }): VNode {
  const file = { requestId, attachmentId };
  const { url } = route('GET /workflows/:requestId/attachments/:attachmentId/preview', file);
  const original = (
    <Download look="quiet" of={route('GET /workflows/:requestId/attachments/:attachmentId', file)}>
      Download the original
    </Download>
  );
  return (
    <figure class={isSmall ? 'receipt small' : 'receipt'}>
      <Loaded from={useApi(readingOf(file), { pollMs, isFixed: true })}>
        {({ data: reading }) => {
          const isRead = reading.status === 'READ';
          const picture = <img src={url} alt={`The bill: ${describeReading(reading)}`} />;
          return (
            <>
              {isRead && (
                <Opener label={picture} title="The bill">
                  {picture}
                  {original}
                </Opener>
              )}
              <figcaption>
                <small>
                  {isRead
                    ? `Read as: ${describeReading(reading)}`
                    : (reading.problem ?? 'Reading… You need not wait for it.')}
                </small>
                {!(isSmall && isRead) && original}
              </figcaption>
            </>
          );
        }}
      </Loaded>
    </figure>
  );
}
