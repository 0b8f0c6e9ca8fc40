/**
 * The Model Context Protocol on a pair of streams, for a server that has only tools. It speaks the stateless revision, and
 * the earlier ones that begin with `initialize`. The official server package would add about 20 MB to every install.
 */
import type { Readable, Writable } from 'node:stream';
import { LineSplitter, type Params } from '../../automation/api/protocol.js';
import { messageOf, orNothing, WaygateError } from '../../sys/errors.js';
import { packageVersion } from '../../sys/package.js';

const STATELESS = '2026-07-28';
/** The newest first. */
const WITH_HANDSHAKE = ['2025-11-25', '2025-06-18', '2025-03-26', '2024-11-05'];
const META = 'io.modelcontextprotocol/';
const MAX_MESSAGE = 16 << 20;
const [UNREADABLE, BAD_REQUEST, NO_METHOD, BAD_PARAMS, INTERNAL, BAD_VERSION] = [
  -32700, -32600, -32601, -32602, -32603, -32022,
];

export type Content = { type: 'text'; text: string } | { type: 'image'; data: string; mimeType: string };

export interface Toolbox {
  readonly instructions: string;
  readonly tools: readonly { readonly name: string }[];
  /** A `WaygateError` is shown to the model. */
  call(name: string, params: Params, signal: AbortSignal): Promise<Content[]>;
}

class RpcError extends Error {
  constructor(
    readonly code: number,
    message: string,
    readonly data?: object,
  ) {
    super(message);
  }
}

const isObject = (value: unknown): value is Params =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

async function callTool(
  toolbox: Toolbox,
  { name, arguments: args = {} }: Params,
  signal: AbortSignal,
): Promise<object> {
  const tool = toolbox.tools.find((one) => one.name === name);
  if (!tool || !isObject(args))
    throw new RpcError(BAD_PARAMS, tool ? 'The arguments must be an object.' : 'There is no such tool.');
  try {
    return { content: await toolbox.call(tool.name, args, signal) };
  } catch (error) {
    if (!(error instanceof WaygateError)) throw error;
    return { content: [{ type: 'text', text: `${error.code}: ${error.message}` }], isError: true };
  }
}

async function resultOf(
  toolbox: Toolbox,
  method: string,
  params: Params,
  signal: AbortSignal,
): Promise<object> {
  const meta = isObject(params._meta) ? params._meta : {};
  const requested = meta[`${META}protocolVersion`];
  if (requested !== undefined && requested !== STATELESS)
    throw new RpcError(BAD_VERSION, 'Unsupported protocol version.', {
      supported: [STATELESS, ...WITH_HANDSHAKE],
      requested,
    });
  if (requested && !isObject(meta[`${META}clientCapabilities`]))
    throw new RpcError(BAD_PARAMS, '_meta lacks the capabilities of the client.');

  const serverInfo = { name: 'waygate', version: packageVersion() };
  const about = { capabilities: { tools: {} }, instructions: toolbox.instructions };
  const complete = requested ? { resultType: 'complete', _meta: { [`${META}serverInfo`]: serverInfo } } : {};
  const cacheable = requested ? { ...complete, ttlMs: 0, cacheScope: 'private' } : {};
  if (method === 'tools/list') return { tools: toolbox.tools, ...cacheable };
  if (method === 'tools/call') return { ...(await callTool(toolbox, params, signal)), ...complete };
  if (method === 'server/discover' && requested)
    return { supportedVersions: [STATELESS], ...about, ...cacheable };
  if (method === 'ping' && !requested) return {};
  if (method !== 'initialize') throw new RpcError(NO_METHOD, 'There is no such method.');
  return {
    protocolVersion: WITH_HANDSHAKE.find((one) => one === params.protocolVersion) ?? WITH_HANDSHAKE[0],
    serverInfo,
    ...about,
  };
}

/** Resolves when the client has hung up. */
export async function serveMcp(input: Readable, output: Writable, toolbox: Toolbox): Promise<void> {
  const underWay = new Map<unknown, AbortController>();
  const send = (message: object): unknown =>
    output.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);

  async function answer(line: string): Promise<void> {
    const cancel = new AbortController();
    let id: string | number | null = null;
    try {
      const message = orNothing(() => JSON.parse(line) as unknown);
      if (!isObject(message))
        throw new RpcError(
          message === undefined ? UNREADABLE : BAD_REQUEST,
          'A message must be a JSON object.',
        );
      const { method, params = {} } = message;
      if (typeof message.id === 'string' || typeof message.id === 'number') id = message.id;
      if (typeof method !== 'string' || !isObject(params))
        throw new RpcError(BAD_REQUEST, 'A request needs a method, and an object as its params.');
      if (method === 'notifications/cancelled') underWay.get(params.requestId)?.abort();
      if (id === null) return;
      underWay.set(id, cancel);
      const result = await resultOf(toolbox, method, params, cancel.signal);
      if (!cancel.signal.aborted) send({ id, result });
    } catch (error) {
      const { code = INTERNAL, data } = error instanceof RpcError ? error : {};
      if (!cancel.signal.aborted)
        send({
          id,
          error: { code, message: messageOf(error), data: orNothing(() => JSON.stringify(data)) && data },
        });
    } finally {
      underWay.delete(id);
    }
  }

  const lines = new LineSplitter();
  input.on('data', (bytes: Buffer) => {
    for (const line of lines.push(bytes)) if (line.trim()) void answer(line);
    if (lines.pending <= MAX_MESSAGE) return;
    send({
      id: null,
      error: { code: BAD_REQUEST, message: `A message may have ${MAX_MESSAGE} bytes at most.` },
    });
    input.destroy();
  });
  await new Promise((resolve) => {
    for (const stream of [input, output]) stream.on('error', resolve).on('close', resolve);
    input.on('end', resolve);
  });
  for (const cancel of underWay.values()) cancel.abort();
}
