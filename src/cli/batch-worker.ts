import { parentPort, workerData } from 'node:worker_threads';
import { workThrough } from './batch.js';

await workThrough(workerData, (index, report) => parentPort?.postMessage([index, report]));
