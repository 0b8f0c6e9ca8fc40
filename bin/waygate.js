#!/usr/bin/env node
// The first statement: without a listener, SIGUSR1 opens Node's debugger.
process.on('SIGUSR1', () => {});

require('./load.js')
  .load(process.argv[2] === 'ctl' ? 'ctl.cjs' : 'main.cjs')
  .main(process.argv.slice(2))
  .then((/** @type {number} */ status) => (process.exitCode = status));
