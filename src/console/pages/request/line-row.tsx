import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { addUpload } from '../../api/uploads.ts';
import { day, joined } from '../../format.ts';
import { Field, GroupProblem } from '../../forms/fields.tsx';
import { namesIn, type Name } from '../../forms/names.ts';
import { FileButton } from '../../parts/buttons.tsx';
import { BillsOfLine, type Desk } from './bills.tsx';
import { isBlank, type TypedLine } from './typed-lines.ts';

const USUAL_CATEGORIES = ['Venue', 'Catering', 'Printing', 'Advertising', 'Transport', 'Gifts'];

interface Props {
  desk: Desk;
  name: Name<TypedLine>;
  position: number;
  onRemove: () => void;
}

export function LineRow({ desk, name, position, onRemove }: Props): VNode | null {
  const { request, lines, move } = desk;
  const [isOpen, setOpen] = useState(false);
  const line = lines[position];
  if (!line) return null;
  const field = namesIn(name);
  const isExpense = request.may('submitCompletion');
  const label = `Line ${position + 1}`;
  const facts = joined(line.date && day(line.date), line.billNumber && `Bill ${line.billNumber}`, line.notes);
  const addFiles = (
    <FileButton
      label={!isExpense ? 'Add a quote' : line.files.length > 0 ? 'Add another bill' : 'Add a bill'}
      look="quiet"
      isMany
      onFiles={(files) => files.forEach((file) => move(addUpload(request.requestId, file), line.key))}
    />
  );
  return (
    <div class="line" role="group" aria-label={label}>
      <Field name={field('description')} label="Item" isBare />
      <Field
        name={field('category')}
        label="Category"
        isBare
        suggestions={request.claim?.programme?.categories ?? USUAL_CATEGORIES}
      />
      <Field name={field('amount')} label="Amount" kind="amount" isBare />
      <button
        type="button"
        class="icon"
        aria-label="More"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        ⋯
      </button>
      <GroupProblem name={name} label={label} />
      {line.review && <small class="wide fault">{line.review}</small>}
      {facts && !isOpen && <small class="wide">{facts}</small>}
      {isOpen && (
        <div class="wide">
          <div class="fields">
            {isExpense && (
              <>
                <Field name={field('date')} label="Date" kind="date" />
                <Field name={field('billNumber')} label="Bill number" />
              </>
            )}
            <Field name={field('notes')} label="Note" />
          </div>
          <div class="buttons">
            {!isExpense && addFiles}
            <button type="button" class="quiet" onClick={onRemove}>
              Remove the line
            </button>
          </div>
        </div>
      )}
      {line.files.length > 0 && <BillsOfLine desk={desk} line={line} />}
      {isExpense && !isBlank(line) && <span class="wide">{addFiles}</span>}
    </div>
  );
}
