import type { Library } from '../evaluate/run.js';
import { abslLibrary } from './absl.js';
import { ARGPARSE } from './argparse.js';
import { botocoreLibrary } from './botocore/driver.js';
import { cleoLibrary } from './cleo.js';
import { clickLibrary } from './click.js';
import { COMPLETERS } from './completers.js';
import { cycloptsLibrary } from './cyclopts.js';
import { DOCOPT } from './docopt.js';
import { FIRE } from './fire.js';
import { invokeLibrary } from './invoke.js';
import { azureLibrary } from './knack/azure.js';
import { knackLibrary } from './knack/library.js';
import type { Modules } from './modules.js';
import { GETOPT, OPTPARSE } from './optparse.js';
import { pluggyLibrary } from './pluggy.js';
import { plumbumLibrary } from './plumbum.js';
import { builtins } from './standard/builtins.js';
import { Distributions, entryPoints } from './standard/entry-points.js';
import { imports } from './standard/imports.js';
import { InstalledFiles, paths } from './standard/paths.js';
import { PATTERNS } from './standard/patterns.js';
import { reflection } from './standard/reflection.js';
import { signatures } from './standard/signatures.js';
import { system } from './standard/system.js';
import { traitletsLibrary } from './traitlets.js';
import { typerLibrary } from './typer.js';
import { tyroLibrary } from './tyro.js';

/** All that is modelled and not read: the parts of Python that lead to a parser, and the parsers. */
export function libraries(modules: Modules): Library {
  const files = new InstalledFiles(modules);
  const installed = new Distributions(modules);
  return {
    ...builtins(modules.run),
    ...reflection(modules),
    ...paths(modules, files),
    ...imports(modules, files),
    ...entryPoints(modules, installed),
    ...system(modules),
    ...PATTERNS,
    ...signatures(),
    ...pluggyLibrary(modules, installed),
    ...ARGPARSE,
    ...OPTPARSE,
    ...GETOPT,
    ...clickLibrary(modules),
    ...typerLibrary(modules),
    ...cleoLibrary(modules.run),
    ...DOCOPT,
    ...abslLibrary(modules.run),
    ...FIRE,
    ...botocoreLibrary(modules),
    ...knackLibrary(modules),
    ...azureLibrary(modules),
    ...COMPLETERS,
    ...plumbumLibrary(modules),
    ...tyroLibrary(modules),
    ...cycloptsLibrary(modules),
    ...invokeLibrary(modules),
    ...traitletsLibrary(modules),
  };
}
