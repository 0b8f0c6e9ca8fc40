/** waygate/client: windows and trusted launches, on any Wayland compositor. */
export { ProtocolError } from './transport.js';
