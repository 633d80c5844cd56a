// LTE transport blocks on the workers. A HARQ buffer stays on this thread and lends a copy of its content to each task,
// so any worker can serve it, and one that dies loses nothing.

import type { SoftValues } from '../settings.js';
import type { HarqBuffer, HarqContent } from '../transport/lte/harq.js';
import type { TransportResult } from '../transport/lte/receiver.js';
import { inTurns, type Reception, type Request, type RequestChecker } from '../transport/lte/requests.js';
import { admit, type CallOptions, type Client, runCall, type Submit, TASK_BITS } from './calls.js';
import { SOFT_TYPES, type TransportItem, type TransportOutcome } from './protocol.js';

/** Gives the same results as a `TransportDecoder`. Calls that share a HARQ buffer take effect in the order they are made. */
export interface PoolTransportDecoder {
  decode(soft: SoftValues, transmission: Reception, options?: CallOptions): Promise<TransportResult>;
  decodeAll(
    transmissions: readonly (Reception & { soft: SoftValues })[],
    options?: CallOptions,
  ): Promise<TransportResult[]>;
  createHarqBuffer(transportBlockSize?: number): HarqBuffer;
}

/** For each HARQ buffer's content, the last task that uses it. */
const lastUses = new WeakMap<HarqContent, Promise<unknown>>();

export function createPoolReceiver(client: Client, checker: RequestChecker): PoolTransportDecoder {
  const { pool } = client;

  async function call(where: string, requests: Request[], options: CallOptions): Promise<TransportResult[]> {
    const bytes = requests.reduce((sum, { soft }) => sum + soft.byteLength, 0);
    const parts = await runCall(client, bytes, admit(where, pool, bytes, options), (submit) =>
      Promise.all(
        inTurns(requests)
          .flatMap(shareOut)
          .map((part) => runTask(part, submit)),
      ),
    );
    return parts.flat();
  }

  /** Tasks shrink towards the end, so that the workers finish together. */
  function shareOut(requests: Request[]): Request[][] {
    let left = requests.reduce((sum, { shape }) => sum + shape.transportBlockSize, 0);
    const least = Math.min(TASK_BITS / 8, left / pool.workers);
    const tasks: Request[][] = [];
    let room = 0;
    for (const request of requests) {
      if (room <= 0) {
        tasks.push([]);
        room = Math.max(least, Math.min(2 * TASK_BITS, left / pool.workers / 2));
      }
      tasks[tasks.length - 1].push(request);
      room -= request.shape.transportBlockSize;
      left -= request.shape.transportBlockSize;
    }
    return tasks;
  }

  function runTask(requests: Request[], submit: Submit): Promise<TransportResult[]> {
    let end = 0;
    const items = requests.map(({ shape, soft, symbolBits, rv, scrambling, harq }): TransportItem => {
      const [type, offset] = [SOFT_TYPES.findIndex(({ name }) => name === soft[Symbol.toStringTag]), end];
      end += 8 * Math.ceil(soft.byteLength / 8);
      return { size: shape.transportBlockSize, type, offset, length: soft.length, symbolBits, rv, scrambling, harq };
    });
    const input = pool.spare.takeBytes(end);
    for (const [i, { soft }] of requests.entries()) {
      input.set(new Int8Array(soft.buffer, soft.byteOffset, soft.byteLength), items[i].offset);
    }

    const contents = items.flatMap(({ harq }) => harq ?? []);
    const send = async (): Promise<TransportResult[]> => {
      const outcome = (await submit(() => ({ soft: pool.spare.copyOf(input), items }))) as TransportOutcome & {
        input: Int8Array;
      };
      pool.spare.give(outcome.input);
      pool.spare.give(input);
      let at = 0;
      return outcome.results.map((result, i) => {
        const { harq, size } = items[i];
        if (harq) Object.assign(harq, outcome.contents[i]);
        const start = at;
        at += Math.ceil(size / 8);
        return { payload: outcome.payloads.slice(start, at), ...result };
      });
    };
    if (contents.length === 0) return send();
    const task = Promise.allSettled(contents.map((content) => lastUses.get(content))).then(send);
    for (const content of contents) lastUses.set(content, task);
    return task;
  }

  return {
    createHarqBuffer: (size) => checker.createHarqBuffer(size),
    decode: async (soft, transmission, options = {}) =>
      (await call('decode', [checker.checkOne('decode', soft, transmission)], options))[0],
    decodeAll: async (transmissions, options = {}) =>
      call('decodeAll', checker.checkAll('decodeAll', transmissions), options),
  };
}
