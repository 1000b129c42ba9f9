import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isThorough } from '../../gaps/effort.js';
import { InputError } from '../../host/errors.js';
import type { Input } from '../../host/inputs.js';
import type { OpenFile } from '../../host/open-file.js';
import { architectureOf, architecturesFrom } from '../../native/arch/architectures.js';
import { Decoder } from '../../native/arch/decoder.js';
import { ProgramName } from '../../native/flow/program-name.js';
import type { Image } from '../../native/image/image.js';
import type { ByteSource } from '../../native/image/memory.js';
import { openImage } from '../../native/image/open-image.js';
import { Module } from '../../native/program/module.js';
import { Process } from '../../native/program/process.js';
import type { Account } from '../../spec/evidence.js';
import type { Target } from '../target.js';
import { type CodeReading, readCode } from './read-code.js';
import { freeFormNames } from './values/follow-arguments.js';

/** What was found in the code, and all that this depended on besides the file. */
interface Remembered {
  name: ProgramName;
  inputs: readonly Input[];
  /** The options whose values were not looked for, as the help had said what they take. */
  freeForm: ReadonlySet<string>;
  wasThorough: boolean;
  accounts: Account[];
}

/** Gives what the help says, which depends on the name. It is shown what the code says. */
export type ReadHelp = (code: CodeReading) => Account[];

export interface BinaryReading {
  accounts: Account[];
  help: Account[];
  /** Why the code could not be read, or not all of it. */
  warning?: string;
}

/** A multi-call program has a reading for each of its names, none of which is of use again. */
const MAX_REMEMBERED = 4;

/** A compiled file, with what has been made of it. It can outlive one analysis, to serve the file's other names. */
export class Binary implements ByteSource {
  readonly size: number;
  readonly image: Image;
  private readonly identity: string;
  private file: OpenFile;
  private module: Module | undefined;
  private readonly remembered: Remembered[] = [];

  /** Throws an InputError for a file that is no whole program or library. */
  constructor(target: Target) {
    this.identity = identityOf(target);
    this.file = target.file;
    this.size = target.file.size;
    this.image = openImage(this, architecturesFrom(target.host.arch));
  }

  /** True if the target is this very file, which is then read through it. */
  adopts(target: Target): boolean {
    const isSame = identityOf(target) === this.identity;
    if (isSame) this.file = target.file;
    return isSame;
  }

  read(offset: number, length: number, space?: Buffer): Buffer {
    return this.file.read(offset, length, space);
  }

  async readAs(target: Target, readHelp: ReadHelp): Promise<BinaryReading> {
    for (const { name, inputs, freeForm, wasThorough, accounts } of this.remembered) {
      if (wasThorough !== isThorough() || !name.answersLike(target.name) || !target.host.confirms(inputs)) continue;
      const help = readHelp({ accounts });
      if (isDeepStrictEqual(freeFormNames(help), freeForm)) return { accounts, help };
    }
    return this.readAnew(target, readHelp);
  }

  private async readAnew(target: Target, readHelp: ReadHelp): Promise<BinaryReading> {
    const [name, asked] = [new ProgramName(target.name), target.host.listen()];
    let warning: string | undefined;
    const warn = (error: unknown): CodeReading => {
      if (!(error instanceof InputError)) throw error;
      warning = error.message;
      return { accounts: [] };
    };
    const code = await this.openProcess(target)
      .then((process) => readCode({ ...target, name }, process))
      .catch(warn);
    const help = readHelp(code);
    const freeForm = freeFormNames(help);
    const { parsingLibrary } = code;
    const accounts = [...code.accounts];
    try {
      if (code.readValues && takesArguments(accounts) && target.focus.wantsValues())
        accounts.push(...code.readValues(freeForm));
    } catch (error) {
      warn(error);
    }
    // The next name would need the library open, for its help.
    const holds = warning === undefined && !parsingLibrary && !target.focus.hasLeftOut;
    if (holds && this.remembered.length < MAX_REMEMBERED)
      this.remembered.push({ name, inputs: [...asked], freeForm, wasThorough: isThorough(), accounts });
    return { accounts, help, warning };
  }

  /** Throws an InputError if the code is for an unknown machine. */
  async openProcess({ realPath, host }: Target): Promise<Process> {
    const architecture = architectureOf(this.image);
    if (!architecture) throw new InputError(`unsupported architecture: ${this.image.machineName}`);
    const decoder = await Decoder.for(architecture);
    this.module ??= new Module(this.image, realPath, decoder);
    return new Process(this.module, host, decoder);
  }
}

function takesArguments(accounts: readonly Account[]): boolean {
  return accounts.some(({ options }) => options.some(({ argument }) => argument !== 'none'));
}

/** The directory counts, as libraries can be searched for from there. */
function identityOf({ host, path, realPath }: Target): string {
  return `${host.stamp(path)} ${dirname(realPath)}`;
}
