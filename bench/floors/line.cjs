// line.cjs SOCKET [server]: `ctl -` and its display, if they only passed a line on and sent it back.
const { connect, createServer } = require('node:net');

const [, , path = '', role] = process.argv;
if (role === 'server')
  createServer((socket) => socket.pipe(socket)).listen(path, () => console.log('listening'));
else process.stdin.pipe(connect(path)).pipe(process.stdout);
