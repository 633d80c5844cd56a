// Interleaving for a frame that is spread over the lanes, where a value changes lane as well as row.

import { Shape } from './job';
import { Lanes, VECTOR } from './lanes';
import { ROW } from './map';

/**
 * Fills the first vector of each row of `target` from those of `source`. For each row, `routes` holds the offset of
 * each lane's value; or, if the interleaver is contention-free, the offset of one row and a shuffle of its bytes.
 */
export function permute<T>(target: usize, source: usize, routes: usize): void {
  const end = target + <usize>Shape.rows * ROW;
  if (Shape.contentionFree) {
    for (; target < end; target += ROW, routes += sizeof<u32>() + VECTOR) {
      v128.store(target, i8x16.swizzle(v128.load(source + load<u32>(routes)), v128.load(routes, sizeof<u32>())));
    }
    return;
  }
  for (; target < end; target += ROW, routes += Lanes.count<T>() * sizeof<u32>()) {
    Gather.four<T>(target, source, routes, 0);
    Gather.four<T>(target, source, routes, 4);
    if (sizeof<T>() === 1) {
      Gather.four<T>(target, source, routes, 8);
      Gather.four<T>(target, source, routes, 12);
    }
  }
}

class Gather {
  @inline static four<T>(target: usize, source: usize, routes: usize, lane: usize): void {
    const from = routes + lane * sizeof<u32>();
    const to = target + lane * sizeof<T>();
    store<T>(to, load<T>(source + load<u32>(from, 0)), 0);
    store<T>(to, load<T>(source + load<u32>(from, 4)), sizeof<T>());
    store<T>(to, load<T>(source + load<u32>(from, 8)), 2 * sizeof<T>());
    store<T>(to, load<T>(source + load<u32>(from, 12)), 3 * sizeof<T>());
  }
}
