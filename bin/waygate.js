#!/usr/bin/env node
// The first statement: without a listener, SIGUSR1 opens Node's debugger.
process.on('SIGUSR1', () => {});

const { keepChunks, load } = require('./load.js');
const command = process.argv[2] ?? '';
if (['serve', 'guard', 'mcp'].includes(command)) keepChunks();

/** A command that somebody waits for has an entry without the others. */
function entry() {
  if (['run', 'xvfb-run', 'serve', 'automate'].includes(command)) return 'displays';
  return ['ctl', 'sandbox'].includes(command) ? command : 'main';
}

load(`${entry()}.cjs`)
  .main(process.argv.slice(2))
  // Left to itself, Node would take its heap apart first.
  .then((/** @type {number} */ status) => process.once('beforeExit', () => process.exit(status)));
