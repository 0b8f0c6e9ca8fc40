#!/usr/bin/env node
// The first statement: without a listener, SIGUSR1 opens Node's debugger.
process.on('SIGUSR1', () => {});

const { keepChunks, load } = require('./load.js');
const command = process.argv[2] ?? '';
if (['serve', 'guard', 'mcp'].includes(command)) keepChunks();

load(['ctl', 'sandbox'].includes(command) ? `${command}.cjs` : 'main.cjs')
  .main(process.argv.slice(2))
  .then((/** @type {number} */ status) => (process.exitCode = status));
