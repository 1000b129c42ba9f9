import { isUtf8 } from 'node:buffer';

/** Text as editors save it, with `\n` line ends: UTF-16 by its byte-order mark, UTF-8 where valid, else Latin-1. */
export function decodeText(bytes: Buffer): string {
  return decodeCharacters(bytes)
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n');
}

function decodeCharacters(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le');
  if (bytes[0] === 0xfe && bytes[1] === 0xff) {
    return Buffer.from(bytes.subarray(0, bytes.length & ~1))
      .swap16()
      .toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  // Line by line, so that one stray byte does not garble the rest of a UTF-8 file.
  return bytes.toString('latin1').replace(/^.*$/gm, (line) => {
    const raw = Buffer.from(line, 'latin1');
    return isUtf8(raw) ? raw.toString('utf8') : line;
  });
}
