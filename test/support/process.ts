import { afterAll } from 'vitest';
import { Host } from '../../src/host/host.js';
import { ARCHITECTURES } from '../../src/native/arch/architectures.js';
import { Decoder } from '../../src/native/arch/decoder.js';
import { openImage } from '../../src/native/image/open-image.js';
import { Module } from '../../src/native/program/module.js';
import { Process } from '../../src/native/program/process.js';

const hosts = [];
afterAll(() => {
  for (const host of hosts.splice(0)) host.close();
});

/** Opens a program as a reader gets it. `addressOf` finds its functions and, if linked with `-rdynamic`, its variables. */
export async function openProgram(path) {
  const host = new Host({ cwd: '/', variables: {} });
  hosts.push(host);
  const image = openImage(host.open(path), ARCHITECTURES);
  const decoder = await Decoder.for(ARCHITECTURES.find((each) => each === image.machine));
  const module = new Module(image, path, decoder);
  const addressOf = (name) => {
    const address = image.functionSymbols.find(name) ?? image.symbols.find(name);
    if (address === undefined) throw new Error(`${path} has no ${name}`);
    return address;
  };
  return { image, module, process: new Process(module, host, decoder), addressOf };
}
