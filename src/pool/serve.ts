// What a worker does, in Node and in browsers.

import { join } from '../arrays.js';
import { Cache } from '../cache.js';
import { type DecoderOptions, resolveOptions } from '../decoder/options.js';
import { createBackend } from '../decoder/pipeline.js';
import type { ErrorFields } from '../errors.js';
import { createResults } from '../results.js';
import { runTrial } from '../sim/trial.js';
import { createReceiver } from '../transport/lte/receiver.js';
import { RequestChecker, type TransportDecoderOptions } from '../transport/lte/requests.js';
import { buffersOf, DECODERS_KEPT, type Outcome, type Reply, type Request, SOFT_TYPES, type Work } from './protocol.js';

interface Port {
  postMessage(reply: Reply, transfer: ArrayBuffer[]): void;
}

type Performer = (work: Work) => Outcome;

/** Announces the worker, and returns the handler for its messages. */
export function serve(port: Port): (request: Request) => void {
  const performers = new Cache<number, Promise<Performer>>(DECODERS_KEPT);
  let previous = Promise.resolve();

  async function perform(request: Request): Promise<Outcome> {
    const create = (): Promise<Performer> =>
      'items' in request ? receiverFor(request.options ?? {}) : decoderFor(request.options as DecoderOptions);
    return (await performers.get(request.decoder, create))(request);
  }

  port.postMessage('ready', []);
  return (request) => {
    previous = previous
      .then(() => perform(request))
      .then(
        (outcome) => port.postMessage({ outcome }, buffersOf(outcome)),
        ({ name, message, code, where, wording }: Error & ErrorFields) =>
          port.postMessage({ error: { name, message, code, where, wording } }, []),
      );
  };
}

async function decoderFor(options: DecoderOptions): Promise<Performer> {
  const settings = resolveOptions('pool', options);
  const backend = await createBackend('pool', settings, options.wasmModule);
  return (work) => {
    if ('trial' in work) return runTrial(settings, backend, work.trial);
    const frames = work.soft.length / settings.framing.length;
    const results = createResults(settings, frames);
    return backend(work.soft, frames, results) ? { ...results, input: work.soft } : null;
  };
}

async function receiverFor(options: TransportDecoderOptions): Promise<Performer> {
  const checker = new RequestChecker('pool', options);
  const receive = await createReceiver(checker, options.wasmModule);
  return (work) => {
    const { soft: input, items } = work as Extract<Work, { items: unknown }>;
    const results = receive(
      items.map(({ size, type, offset, length, symbolBits, rv, scrambling, harq }) => {
        const soft = new SOFT_TYPES[type](input.buffer as ArrayBuffer, offset, length);
        return { shape: checker.shapeOf('pool', size), soft, symbolBits, rv, scrambling, harq };
      }),
    );
    return {
      payloads: join([new Uint8Array(0), ...results.map(({ payload }) => payload)]),
      results: results.map(({ payload: _, ...rest }) => rest),
      contents: items.map(({ harq }) => harq),
      input,
    };
  };
}
