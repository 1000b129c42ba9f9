/** Offsets in the table behind a `dyn Trait`. It starts with a destructor, and the methods are in the trait's order. */
export const VTABLE = { size: 8, align: 16, methods: 24 } as const;
