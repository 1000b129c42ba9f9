#!/usr/bin/env node
import { analyze } from '../analyze.js';
import { findCommand } from '../host/lookups.js';
import { defineProgram, type Flags } from './program.js';

const program = defineProgram().parse();
const flags = program.opts<Flags>();
for (const operand of program.args) {
  const path = findCommand(operand, { cwd: process.cwd(), variables: process.env }) ?? operand;
  const { spec, error } = await analyze(path, { man: flags.man, root: flags.root });
  console.log(JSON.stringify({ path: operand, ...spec, error }));
}
