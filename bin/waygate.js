#!/usr/bin/env node
// The first statement: without a listener, SIGUSR1 opens Node's debugger.
process.on('SIGUSR1', () => {});

require('./load.js')
  .load(['ctl', 'sandbox'].includes(process.argv[2] ?? '') ? `${process.argv[2]}.cjs` : 'main.cjs')
  .main(process.argv.slice(2))
  .then((/** @type {number} */ status) => (process.exitCode = status));
