import { serve } from './serve.js';

// Imported anywhere but in a worker, this file does nothing.
if ('WorkerGlobalScope' in globalThis) {
  const handle = serve({ postMessage: (reply, transfer) => self.postMessage(reply, { transfer }) });
  self.onmessage = (event) => handle(event.data);
}
