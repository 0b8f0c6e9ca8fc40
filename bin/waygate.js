#!/usr/bin/env node
// The first statement: without a listener, SIGUSR1 opens Node's debugger.
process.on('SIGUSR1', () => {});

require('./load.js')
  .load(process.argv[2] === 'ctl' ? 'ctl-main' : 'main')
  .main(process.argv.slice(2))
  .then((status) => (process.exitCode = status));
