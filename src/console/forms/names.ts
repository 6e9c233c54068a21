// A field's name is its path in the command's body. Names are made here, so that the compiler checks them against the route.

/** The path of a field that holds a `T`. `holds` is never set; it exists for the compiler. */
export type Name<T = unknown> = string & { holds: T };

/** Gives the name of one of the fields of a `T`. */
export type Namer<T> = <Key extends keyof T & string>(key: Key) => Name<NonNullable<T[Key]>>;

/** What a group of fields needs from any form that has these fields. */
export interface Having<Key extends string> {
  field: (key: Key) => Name;
}

/** Names the fields of a `T`: of the whole body, or of the object at `under`. */
export const namesIn = <T>(under?: Name<T>): Namer<T> =>
  ((key: string) => (under ? `${under}.${key}` : key)) as Namer<T>;

export const rowOf = <Row>(list: Name<Row[]>, position: number): Name<Row> =>
  `${list}.${position}` as Name<Row>;
