// Parsing the real standard library would take a second. Some of this is declared only so that it is
// refused once, with advice, and not with a type error for each use.

const READING = `
  readonly [index: number]: T;
  at(index: number): T | undefined;
  some(test: (item: T, index: number) => unknown): boolean;
  every(test: (item: T, index: number) => unknown): boolean;
  find(test: (item: T, index: number) => unknown): T | undefined;
  findIndex(test: (item: T, index: number) => unknown): number;
  includes(item: T): boolean;
  indexOf(item: T): number;
  reduce(step: (sofar: T, item: T, index: number) => T, first?: T): T;
  reduce<U>(step: (sofar: U, item: T, index: number) => U, first: U): U;
  entries(): readonly [number, T][];
  filter(test: (item: T, index: number) => unknown): T[];
  map<U>(change: (item: T, index: number) => U): U[];
  flatMap<U>(change: (item: T, index: number) => readonly U[]): U[];
  slice(start?: number, end?: number): T[];
  toSorted(compare?: (one: T, other: T) => number): T[];
  forEach(visit: (item: T, index: number) => void): void;`;

const CHANGING = `
  push(...items: T[]): number;
  pop(): T | undefined;
  shift(): T | undefined;
  sort(compare?: (one: T, other: T) => number): this;`;

export const LIBRARY: string = `
interface ReadonlyArray<T> { readonly length: number; ${READING} }
interface Array<T> { length: number; ${READING.replace("readonly ", "")} ${CHANGING} }
interface Boolean {} interface Number {} interface String {} interface Object {} interface RegExp {}
interface Function {} interface CallableFunction {} interface NewableFunction {} interface IArguments {}
interface Map<K, V> { get(key: K): V | undefined; set(key: K, value: V): this; has(key: K): boolean;
  delete(key: K): boolean; clear(): void; readonly size: number }
interface Set<K> { add(key: K): this; has(key: K): boolean; delete(key: K): boolean; clear(): void;
  readonly size: number }
declare const Map: new <K, V>(entries?: unknown) => Map<K, V>;
declare const Set: new <K>(keys?: unknown) => Set<K>;
type NoInfer<T> = intrinsic;
type Record<K extends keyof any, V> = { [P in K]: V };
type Readonly<T> = { readonly [P in keyof T]: T[P] };
declare const Math: {
  min(first: number, ...rest: number[]): number;
  max(first: number, ...rest: number[]): number;
  abs(value: number): number;
  floor(value: number): number;
  ceil(value: number): number;
  round(value: number): number;
  trunc(value: number): number;
};`;
