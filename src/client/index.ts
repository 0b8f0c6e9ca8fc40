/** waygate/client: windows and trusted launches, on any Wayland compositor. */
export { ProtocolError } from './transport.js';
export {
  ensureTrusted,
  type EnsureTrustedOptions,
  exec,
  type ExecOptions,
  type ExecProcess,
} from './exec.js';
