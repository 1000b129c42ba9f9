import { apr } from './libraries/apr.js';
import { argp } from './libraries/argp.js';
import { getopt } from './libraries/getopt.js';
import { glib } from './libraries/glib.js';
import { gpgrt } from './libraries/gpgrt.js';
import { heimdal } from './libraries/heimdal.js';
import { popt } from './libraries/popt.js';
import { xrm } from './libraries/xrm.js';
import type { OptionParser } from './parser.js';

export const PARSERS: readonly OptionParser[] = [getopt, argp, popt, glib, heimdal, gpgrt, apr, xrm];
