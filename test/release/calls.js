// Speaks the automation protocol to `waygate automate`, to replay the calls that were frozen from a release.
import { on } from 'node:events';
import { createInterface } from 'node:readline';
import { startProcess } from '../support/processes.js';
import { waitFor } from '../support/wait.js';

/** A result with each value replaced by the name of its type, and each list cut to its first item. */
export function shapeOf(value) {
  if (Array.isArray(value)) return value.slice(0, 1).map(shapeOf);
  if (value === null || typeof value !== 'object') return value === null ? 'null' : typeof value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, shapeOf(field)]));
}

/**
 * Returns a function that sends a request, and resolves with the reply. In a request, the text "$PID" stands for the
 * result of the last `spawn`, and "$FILE" for the file of the last shared picture.
 */
export function startAutomation(t, waygate, cwd) {
  const server = startProcess(t, [process.execPath, waygate, 'automate'], { cwd, input: null });
  const lines = on(createInterface(server.stdout), 'line');
  const known = new Map();
  return async (request) => {
    const line = JSON.stringify(request, (_key, value) => known.get(value) ?? value);
    server.stdin.write(`${line}\n`);
    const reply = JSON.parse((await waitFor(`the reply to ${line}`, lines.next())).value[0]);
    if (request.method === 'spawn') known.set('$PID', reply.result);
    if (reply.result?.file) known.set('$FILE', reply.result.file);
    return reply;
  };
}
