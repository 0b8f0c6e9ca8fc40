#!/usr/bin/env node
// `waygate xvfb-run` as a program of its own, for a symlink named xvfb-run.
process.argv.splice(2, 0, 'xvfb-run');
require('./waygate.js');
