// helper.cjs: `waygate automate`, if its display were running already. It runs the program that a line names, and answers.
const { spawnSync } = require('node:child_process');
const { readSync, writeSync } = require('node:fs');

const line = Buffer.alloc(4096);
const program = line.toString('utf8', 0, readSync(0, line)).trim();
writeSync(1, `${spawnSync(program).status}\n`);
