#!/usr/bin/env node
import { defineProgram } from './cli/optenumctl-program.js';
import { runReportingErrors } from './cli/report.js';

await runReportingErrors('optenumctl', () => defineProgram().parseAsync());
