import { apr } from './apr.js';
import { argp } from './argp.js';
import { getopt } from './getopt.js';
import { glib } from './glib.js';
import { gpgrt } from './gpgrt.js';
import { heimdal } from './heimdal.js';
import type { OptionParser } from './parser.js';
import { popt } from './popt.js';
import { xrm } from './xrm.js';

export const PARSERS: readonly OptionParser[] = [getopt, argp, popt, glib, heimdal, gpgrt, apr, xrm];
