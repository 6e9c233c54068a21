import type { Load, UndoPart } from '../src/domain/imports/load.ts';
import {
  boolean,
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  person,
  subdocument,
  text,
  unchecked,
  type WithId,
} from './fields.ts';
import { LOAD_KINDS } from './vocabulary.ts';

export const loadSchema = collection<WithId<Load>>('loads', {
  loadId: text,
  kind: oneOf(LOAD_KINDS),
  fileName: text,
  loadedAt: instant,
  loadedBy: nullable(person),
  rows: integer,
  created: integer,
  updated: integer,
  unchanged: integer,
  deactivated: integer,
  undoableUntil: instant,
  undoneAt: nullable(instant),
  undoneBy: nullable(person),
});

export const undoPartSchema = collection<WithId<UndoPart>>('undo_parts', {
  loadId: text,
  entries: listOf(subdocument({ userId: text, wasMade: boolean, before: unchecked(), after: unchecked() })),
  expiresAt: instant,
})
  .index({ loadId: 1, _id: 1 }, { name: 'load' })
  // A part outlives the last moment for an undo, so that none is removed while an undo reads it.
  .index({ expiresAt: 1 }, { name: 'expiry', expireAfterSeconds: 3600 });
