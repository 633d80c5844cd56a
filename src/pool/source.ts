// A stream's source, which can be let go while a read is still waiting. A for-await loop cannot do that.

export interface Source<Item> {
  next(): Promise<IteratorResult<Item, unknown>>;
  /** Closes the source, unless it has ended. It does not wait, because a quiet source may never answer. */
  release(): void;
}

export function openSource<Item>(source: AsyncIterable<Item> | Iterable<Item>): Source<Item> {
  const { next, close } = accessTo(source);
  let isOpen = true;
  return {
    async next() {
      const step = await next();
      if (step.done) isOpen = false;
      return step.done ? step : { value: await step.value };
    },
    release() {
      if (isOpen) new Promise((resolve) => resolve(close())).catch(() => {});
      isOpen = false;
    },
  };
}

interface Access<Item> {
  next(): IteratorResult<Item, unknown> | Promise<IteratorResult<Item, unknown>>;
  close(): unknown;
}

/** The iterators of web streams and of Node's streams put off closing until a pending read has ended. */
function accessTo<Item>(source: AsyncIterable<Item> | Iterable<Item>): Access<Item> {
  if ('getReader' in source) {
    const reader = (source as unknown as ReadableStream<Item>).getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<Item>>,
      close: () => reader.cancel().finally(() => reader.releaseLock()),
    };
  }
  const iterator = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  return {
    next: () => iterator.next(),
    close() {
      (source as { destroy?: () => void }).destroy?.();
      return iterator.return?.();
    },
  };
}
