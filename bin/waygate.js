#!/usr/bin/env node
// The first statement: without a listener, SIGUSR1 opens Node's debugger.
process.on('SIGUSR1', () => {});
const { main } = await import('../dist/cli/main.js');
process.exitCode = await main(process.argv.slice(2));
