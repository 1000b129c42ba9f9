#!/usr/bin/env node
import { defineProgram, type Flags } from './cli/optenumd-program.js';
import { runReportingErrors } from './cli/report.js';
import { ALREADY_RUNNING } from './holder.js';

const { foreground, prewarm = false } = defineProgram().parse().opts<Flags>();

await runReportingErrors('optenumd', async () => {
  if (foreground) {
    const { canLoadSqlite } = await import('./sqlite.js');
    if (!canLoadSqlite()) return (await import('./installation/node.js')).handOver();
    const { runDaemon } = await import('./service/run.js');
    if (await runDaemon(prewarm)) return;
    console.error('optenumd: a daemon is already running');
    process.exitCode = ALREADY_RUNNING;
  } else {
    const { start } = await import('./cli/actions.js');
    await start(prewarm);
  }
});
