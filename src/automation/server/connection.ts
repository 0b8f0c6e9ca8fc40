/** One connection of the automation protocol: it reads requests, and writes each reply when its call has ended. */
import { setMaxListeners } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { systemClock } from '../../sys/clock.js';
import { messageOf, WaygateError } from '../../sys/errors.js';
import { ANYTHING, listOf, OBJECT, TEXT, whole } from '../../sys/options.js';
import { packageVersion } from '../../sys/package.js';
import { CALLS, CONNECTION } from '../api/calls.js';
import {
  type AutomationReply,
  type AutomationRequest,
  decodeMessage,
  encodeMessage,
  LineSplitter,
  PROTOCOL_VERSION,
} from '../api/protocol.js';
import { check, checkOptions, invalid } from '../checks.js';
import { implement, type IncomingCall, type Methods } from './method.js';
import { SharedImage } from './shared-image.js';

/** Bytes: of the first request on a control socket, and of any other. */
const [MAX_FIRST_REQUEST, MAX_REQUEST] = [1 << 20, 256 << 20];
const MAX_SELECTORS = 64;
const MAX_CALLS = 1024;

const REQUEST = {
  id: ANYTHING,
  method: TEXT,
  display: whole(1),
  target: listOf(OBJECT),
  params: OBJECT,
  site: TEXT,
};

const CONNECTION_METHODS: Methods<undefined> = implement(CONNECTION, {
  hello: (_none, { version = PROTOCOL_VERSION }) => {
    if (version <= PROTOCOL_VERSION)
      return { version, waygate: packageVersion(), methods: CALLS.map(({ method }) => method) };
    const message = `The client speaks version ${version} of the protocol, and this waygate only ${PROTOCOL_VERSION}.`;
    throw new WaygateError('testing.bad-version', message);
  },
  release: (_none, { file }) => SharedImage.release(file),
});

export interface ConnectionHost {
  call(incoming: IncomingCall): unknown;
  /** Answers a message that has a `verb`, after which the connection ends. */
  verb?(message: object, signal: AbortSignal): Promise<unknown>;
  /** Whether to stop reading while replies go unread. A caller that writes without reading would then hang. */
  readonly throttles?: boolean;
}

function failure(error: unknown): AutomationReply {
  const code = error instanceof WaygateError ? error.code : 'testing.bad-request';
  return { error: { code, message: messageOf(error) } };
}

/** Resolves when the caller has hung up, which cancels all that it has asked for. */
export async function serve(input: Readable, output: Writable, host: ConnectionHost): Promise<void> {
  const hangUp = new AbortController();
  const { signal } = hangUp;
  setMaxListeners(0, signal);
  const lines = new LineSplitter();
  /** Whether the caller is known to speak this protocol, and not to send one verb. */
  let established = !host.verb;
  let ending = false;
  let calls = 0;

  function call(request: AutomationRequest): unknown {
    checkOptions(request, REQUEST, 'The request');
    const { method, target = [] } = request;
    if (target.length > MAX_SELECTORS) throw invalid(`A target may have ${MAX_SELECTORS} selectors at most.`);
    if (calls > MAX_CALLS) throw invalid(`A connection may have ${MAX_CALLS} calls under way at most.`);
    const incoming = { ...request, signal };
    return Object.hasOwn(CONNECTION_METHODS, method)
      ? CONNECTION_METHODS[method]!(undefined, incoming)
      : host.call(incoming);
  }

  function reply(message: AutomationReply, last: boolean): void {
    if (!output.writable) return;
    let line: string;
    try {
      line = encodeMessage(message);
    } catch (error) {
      // A result can be longer than any string.
      line = encodeMessage({ id: message.id, ...failure(error) });
    }
    if (last) output.end(line);
    else if (!output.write(line) && host.throttles) input.pause();
  }

  /** A call starts before this returns, so calls start in the order in which they were sent. */
  function answer(line: string): void {
    let request: AutomationRequest | undefined;
    calls++;
    const finish = (outcome: AutomationReply): void => {
      calls--;
      if (!established) return reply(outcome, true);
      reply({ id: request?.id ?? null, time: systemClock.now(), ...outcome }, false);
    };
    const succeed = (result: unknown): void => finish({ result: result ?? null });
    try {
      request = check('The request', decodeMessage(line), OBJECT) as AutomationRequest;
      established ||= 'method' in request;
      ending = !established;
      const result = established ? call(request) : host.verb!(request, signal);
      if (!(result instanceof Promise)) return succeed(result);
      result.then(succeed, (error) => finish(failure(error)));
    } catch (error) {
      ending = !established;
      finish(failure(error));
    }
  }

  input.on('data', (bytes: Buffer) => {
    if (ending) return;
    for (const line of lines.push(bytes)) if (!ending) answer(line);
    const limit = established ? MAX_REQUEST : MAX_FIRST_REQUEST;
    if (ending || lines.pending <= limit) return;
    ending = true;
    reply(failure(invalid(`A request may have ${limit} bytes at most.`)), true);
  });
  output.on('drain', () => input.resume());
  await new Promise((resolve) => {
    for (const stream of [input, output]) stream.on('error', resolve).on('close', resolve);
    input.on('end', resolve);
  });
  hangUp.abort();
}
