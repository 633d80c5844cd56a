import type { Tasks } from './task-worker.js';

const running = new Map<keyof Tasks, Worker>();

/** Runs a task in a worker of its own. It replaces an unfinished one of the same name, which then never settles. */
export function runTask<Name extends keyof Tasks>(
  name: Name,
  ...args: Parameters<Tasks[Name]>
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  running.get(name)?.terminate();
  const worker = new Worker(new URL('./task-worker.js', import.meta.url), { type: 'module' });
  running.set(name, worker);
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => ('error' in data ? reject(new Error(data.error)) : resolve(data.result));
    worker.onerror = () => reject(new Error('the worker could not start; is the playground still being served?'));
    worker.postMessage([name, args]);
  });
}
