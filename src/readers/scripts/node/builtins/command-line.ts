import { noteComparison } from '../../evaluate/operators.js';
import { ARGUMENT, ARGV, invoke, toText, type Value } from '../../evaluate/values.js';
import { each, type Methods } from './method.js';

type Behaviour = Methods<Value>[string];

/** What is made from the program's arguments is still taken for them. */
export const ARGV_METHODS: Methods<Value> = {
  ...each<Behaviour>('slice splice concat values flat', () => () => ARGV),
  ...each<Behaviour>('pop shift at', () => () => ARGUMENT),
  ...each<Behaviour>('includes indexOf lastIndexOf has', () => (_, sought, run) => noteComparison(sought, run)),
  ...each<Behaviour>('forEach some every find findIndex filter map flatMap', (name) => (_, [callback], run) => {
    run.perhaps(() => invoke(callback, ARGUMENT, undefined, ARGV));
    return /filter|map/i.test(name) ? ARGV : name === 'find' ? ARGUMENT : undefined;
  }),
};

export const ARGUMENT_METHODS: Methods<Value> = {
  ...each<Behaviour>('toLowerCase trim toString', () => () => ARGUMENT),
  startsWith: (_, [prefix], run) => (toText(prefix).endsWith('=') ? noteComparison([prefix], run) : undefined),
};
