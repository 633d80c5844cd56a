/** Remembers the most recently used values, up to a count. */
export class Cache<Key, Value> {
  readonly #entries = new Map<Key, Value>();
  readonly #capacity: number;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  has(key: Key): boolean {
    return this.#entries.has(key);
  }

  /** The value for `key`, from `create` if it is not there. */
  get(key: Key, create: () => Value): Value {
    const entries = this.#entries;
    const value = entries.has(key) ? (entries.get(key) as Value) : create();
    entries.delete(key);
    entries.set(key, value);
    if (entries.size > this.#capacity) entries.delete(entries.keys().next().value as Key);
    return value;
  }
}
