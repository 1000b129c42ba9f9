import type { Block } from '../../outline.js';
import { ManFormatter } from './man.js';
import { MdocFormatter } from './mdoc.js';
import { Interpreter } from './requests.js';
import { Typesetter } from './typesetter.js';

/** The outline of a manual page written with the man or the mdoc macros. */
export function parseRoff(source: string): Block[] {
  const page = new Typesetter();
  const isMdoc = /^\.\s{0,4}(Dd|Dt|TH|SH)\b/m.exec(source)?.[1]?.startsWith('D');
  new Interpreter(isMdoc ? new MdocFormatter(page) : new ManFormatter(page)).run(source);
  return page.blocks;
}
