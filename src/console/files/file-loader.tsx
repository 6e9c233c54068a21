// Every file is loaded in the same steps: choose it, see what would change and which column is which, and confirm.
import { keepPreviousData, useQuery } from '@tanstack/preact-query';
import type { ComponentChildren, VNode } from 'preact';
import { useContext, useEffect } from 'preact/hooks';
import { asApiError, call, newKey, uploadOf } from '../api/client.ts';
import { narrowed, type Address, type AnswerOf, type ParametersOf, type RouteName } from '../api/routes.ts';
import { send } from '../api/send.ts';
import { Form } from '../forms/form.tsx';
import { FileButton } from '../parts/buttons.tsx';
import { InDialog } from '../parts/dialog.tsx';
import { Alert } from '../parts/notices.tsx';
import { watched } from '../watched.ts';
import { ColumnChoices, type Choices } from './column-choices.tsx';
import { Refusal, type ColumnUse } from './problems.tsx';

export type UploadName = {
  [Name in RouteName]: 'dryRun' extends keyof ParametersOf<Name> ? Name : never;
}[RouteName];

interface Props<Name extends UploadName> {
  to: Address<Name>;
  /** Further parameters. Unlike another address, they keep the chosen file, and check it again. */
  options?: object;
  hint: string;
  hasDates?: boolean;
  /** It is left out for a file whose columns are fixed. */
  columnsOf?: (answer: AnswerOf<Name>) => ColumnUse | undefined;
  mayLoad: (answer: AnswerOf<Name>) => boolean;
  /** Names the button, if it does something else than load the file. */
  label?: string;
  /** Gives the message that confirms the load. */
  onLoaded: (answer: AnswerOf<Name>) => string;
  onChosen?: () => void;
  /** Is shown while the file is checked. */
  progress?: VNode;
  /** Shows what the file would change. */
  children: (answer: AnswerOf<Name>) => ComponentChildren;
}

interface Chosen {
  file: File;
  key: string;
  choices: Choices;
}

/** The chosen file for each address. It is kept outside the page, so that it is still there after a visit to another. */
const chosenFiles = watched<Partial<Record<string, Chosen>>>({});

const choose = ({ url }: Address, chosen?: Chosen): void =>
  chosenFiles.set({ ...chosenFiles.get(), [url]: chosen });

let latestCheck: Promise<unknown> = Promise.resolve();

/**
 * The service runs one import at a time, and finishes a check that nobody waits for any more. So a check waits for the
 * one before it, and is dropped if another has replaced it meanwhile.
 */
function checkInTurn<Name extends UploadName>(
  to: Address<Name>,
  file: File,
  signal: AbortSignal,
): Promise<AnswerOf<Name>> {
  const answer = latestCheck.then(() => {
    signal.throwIfAborted();
    return call(narrowed(to, { dryRun: true }), { body: uploadOf(file) });
  });
  latestCheck = answer.catch(() => undefined);
  return answer;
}

function Check<Name extends UploadName>({ chosen, ...props }: Props<Name> & { chosen: Chosen }): VNode {
  const { file, key, choices } = chosen;
  const to = narrowed(props.to, {
    ...props.options,
    ...choices,
    map: Object.entries(choices.map).map((pair) => pair.join('=')),
  });
  // Every choice checks the file again. The load sends the check's ETag, so it does what was shown or nothing.
  const check = useQuery<AnswerOf<Name>>({
    queryKey: ['file', to.url, key],
    queryFn: ({ signal }) => checkInTurn(to, file, signal),
    staleTime: 'static',
    gcTime: 0,
    placeholderData: keepPreviousData,
  });
  const error = check.error && asApiError(check.error);
  const isFileAtFault = error?.isRefusal === true && error.code !== 'IMPORT_RUNNING';
  const answer = error ? undefined : check.data;

  async function load(): Promise<string> {
    try {
      const done = props.onLoaded(await send({ to, etag: answer?.etag || null, file }));
      choose(props.to);
      return done;
    } catch (failure) {
      if (asApiError(failure).isRefusal) await check.refetch();
      throw failure;
    }
  }
  return (
    <>
      {isFileAtFault && <Refusal error={error} />}
      {error && !isFileAtFault && (
        <Alert>
          {error.message} The file is still chosen.{' '}
          <button type="button" onClick={() => void check.refetch()}>
            Check it again
          </button>
        </Alert>
      )}
      {answer && props.children(answer)}
      {check.isFetching && <p aria-busy="true">{props.progress ?? <progress aria-label="Progress" />}</p>}
      <Form
        label={
          answer && !check.isFetching && props.mayLoad(answer) ? (props.label ?? 'Load the file') : undefined
        }
        submit={load}
      />
      {props.columnsOf && (
        <ColumnChoices
          columns={answer ? props.columnsOf(answer) : error?.columns}
          choices={choices}
          hasDates={props.hasDates}
          isBusy={check.isFetching}
          onChange={(changed) => choose(props.to, { ...chosen, choices: changed })}
        />
      )}
    </>
  );
}

export function FileLoader<Name extends UploadName>(props: Props<Name>): VNode {
  const { to, hint, onChosen } = props;
  const chosen = chosenFiles.use()[to.url];
  const dialog = useContext(InDialog);
  useEffect(() => void dialog?.onClosing.add(() => choose(to)), []);
  function onFiles([file]: File[]): void {
    onChosen?.();
    choose(to, file && { file, key: newKey(), choices: { map: {} } });
  }
  return (
    <>
      <p class="buttons">
        <FileButton label="Choose a file" look={chosen ? undefined : 'primary'} onFiles={onFiles} />
        {chosen ? `${chosen.file.name} is not loaded yet.` : hint}
      </p>
      {chosen && <Check key={chosen.key} {...props} chosen={chosen} />}
    </>
  );
}
