// What a worker does, in Node and in browsers.

import { Cache } from '../cache.js';
import { createBackend } from '../decoder/decoder.js';
import { type DecoderOptions, resolveOptions } from '../decoder/options.js';
import type { Backend, Settings } from '../settings.js';
import { runTrial } from '../sim/trial.js';
import { buffersOf, DECODERS_KEPT, type Outcome, packResults, type Reply, type Request } from './protocol.js';

interface Port {
  postMessage(reply: Reply, transfer: ArrayBuffer[]): void;
}

/** Announces the worker, and returns the handler for its messages. */
export function serve(port: Port): (request: Request) => void {
  const decoders = new Cache<number, Promise<{ settings: Settings; backend: Backend }>>(DECODERS_KEPT);
  let previous = Promise.resolve();

  async function create(options: DecoderOptions): Promise<{ settings: Settings; backend: Backend }> {
    const settings = resolveOptions('pool', options);
    return { settings, backend: await createBackend('pool', settings, options.wasmModule) };
  }

  async function perform(request: Request): Promise<Outcome> {
    const { settings, backend } = await decoders.get(request.decoder, () => create(request.options as DecoderOptions));
    if ('trial' in request) return runTrial(settings, backend, request.trial);
    const results = backend(request.soft, request.soft.length / settings.code.codedLength);
    return results ? packResults(results, settings.code.blockSize, request.soft) : null;
  }

  port.postMessage('ready', []);
  return (request) => {
    previous = previous
      .then(() => perform(request))
      .then(
        (outcome) => port.postMessage({ outcome }, buffersOf(outcome)),
        ({ name, message }: Error) => port.postMessage({ error: { name, message } }, []),
      );
  };
}
