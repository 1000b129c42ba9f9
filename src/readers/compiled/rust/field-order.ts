/** Values that a type's bytes cannot have. `Option` and other enums keep their tag in one of those. */
export interface Niche {
  count: bigint;
  offset: number;
  bytes: number;
  /** Whether the integer that lies there is such a value. */
  isSpare(value: number | bigint): boolean;
}

export interface Size {
  bytes: number;
  align: number;
  niche?: Niche | undefined;
}

/** The ways in which releases of rustc order the fields of a struct. */
export interface Compiler {
  /** For people. */
  releases: string;
  /**
   * - `alignment`: the most aligned first.
   * - `nicheLast`: a size of 16 or 32 counts as that alignment, and among equals the largest niche comes last.
   * - `nicheOutside`: the largest niche comes as near to one end as it can.
   */
  order: 'alignment' | 'nicheLast' | 'nicheOutside';
  /** A `Vec`'s capacity cannot have its top bit set, which is a larger niche than its pointer's null. */
  hasCapacityNiche: boolean;
}

/** The newest first, as most programs are. */
export const COMPILERS: readonly Compiler[] = [
  { releases: '1.76 or later', order: 'nicheOutside', hasCapacityNiche: true },
  { releases: '1.71 to 1.75', order: 'nicheOutside', hasCapacityNiche: false },
  { releases: '1.67 to 1.70', order: 'nicheLast', hasCapacityNiche: false },
  { releases: '1.66 or earlier', order: 'alignment', hasCapacityNiche: false },
];

export interface Arrangement extends Size {
  /** Of each field, in the order of their declaration. */
  offsets: number[];
}

type Key = readonly (number | bigint)[];

/** Lays out a struct as that compiler does. Its sort is stable, so fields that are alike stay in their order. */
export function arrange(fields: readonly Size[], { order }: Compiler): Arrangement {
  if (order === 'alignment') return placed(fields, ({ align }) => [-align], false);
  if (order === 'nicheLast') return placed(fields, (field) => [-apparentAlign(field), nicheCount(field)], false);

  const largest = fields.map(nicheCount).find((count) => fields.every((field) => nicheCount(field) <= count)) ?? 0n;
  if (largest === 0n) return placed(fields, (field) => [-apparentAlign(field)], false);
  const mostAligned = Math.max(...fields.map(({ align }) => align));
  const atStart = placed(
    fields,
    (field) => [-Math.min(mostAligned, apparentAlign(field)), -nicheCount(field), field.niche?.offset ?? 0],
    false,
  );
  const before = atStart.niche?.offset ?? 0;
  const after = bytesAfterNiche(atStart);
  if (before === 0 || after === 0) return atStart;
  const atEnd = placed(
    fields,
    (field) => [
      -(nicheCount(field) === largest ? field.align : apparentAlign(field)),
      nicheCount(field),
      -bytesAfterNiche(field),
    ],
    true,
  );
  return (atEnd.niche?.offset ?? 0) > Math.max(before, after) ? atEnd : atStart;
}

function placed(fields: readonly Size[], keyOf: (field: Size) => Key, takesLastNiche: boolean): Arrangement {
  const sorted = fields
    .map((field, index) => ({ field, index, key: keyOf(field) }))
    .sort((a, b) => byKey(a.key, b.key));
  const offsets = fields.map(() => 0);
  const whole: Size = { bytes: 0, align: 1 };
  for (const { field, index } of sorted) {
    const offset = roundUp(whole.bytes, field.align);
    offsets[index] = offset;
    whole.bytes = offset + field.bytes;
    whole.align = Math.max(whole.align, field.align);
    const lead = nicheCount(field) - nicheCount(whole);
    if (field.niche && (lead > 0n || (lead === 0n && takesLastNiche)))
      whole.niche = { ...field.niche, offset: offset + field.niche.offset };
  }
  return { ...whole, bytes: roundUp(whole.bytes, whole.align), offsets };
}

function byKey(first: Key, second: Key): number {
  const index = first.findIndex((part, at) => part !== second[at]);
  return index < 0 ? 0 : (first[index] as number) < (second[index] as number) ? -1 : 1;
}

/** The largest power of two that divides its size. */
function apparentAlign({ bytes, align }: Size): number {
  return Math.max(align, bytes & -bytes);
}

function nicheCount({ niche }: Size): bigint {
  return niche?.count ?? 0n;
}

function bytesAfterNiche({ bytes, niche }: Size): number {
  return niche ? bytes - niche.offset - niche.bytes : 0;
}

function roundUp(bytes: number, align: number): number {
  return Math.ceil(bytes / align) * align;
}
