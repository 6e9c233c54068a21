import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { uploadOf } from '../api/client.ts';
import { Opener } from '../parts/dialog.tsx';
import { FileButton } from '../parts/states.tsx';
import { Field } from './fields.tsx';
import { Form, type Submission } from './form.tsx';

/** Sends a small table as one command, after a second press. */
export function UploadButton({
  opener,
  path,
  hint,
  done,
}: Record<'opener' | 'path' | 'hint' | 'done', string>): VNode {
  const [file, setFile] = useState<File>();
  async function submit({ body, send }: Submission): Promise<string> {
    const { sheet, map = [] } = body as { sheet?: string; map?: string[] };
    const query = new URLSearchParams([
      ...(sheet ? [['sheet', sheet]] : []),
      ...map.map((entry) => ['map', entry]),
    ]);
    await send({ path: `${path}?${query.toString()}`, body: uploadOf(file) });
    setFile(undefined);
    return done;
  }
  return (
    <Opener label={opener}>
      <Form label="Load the file" submit={submit}>
        <p>{hint}</p>
        <p class="buttons">
          <FileButton label="Choose a file" onFiles={([chosen]) => setFile(chosen)} /> {file?.name}
        </p>
        <details>
          <summary>If its columns are not found</summary>
          <Field name="sheet" label="Sheet" />
          <Field
            name="map"
            label="Columns"
            kind="list"
            hint="Such as Sanctioned=amount, with commas between"
          />
        </details>
      </Form>
    </Opener>
  );
}
