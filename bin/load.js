// Loads the command line as one script with V8's cache of it, which takes a fraction of the time that its modules would.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const filename = join(__dirname, '../dist/cli/bundle.js');

/** @returns {{ main: (args: string[]) => Promise<number>, script: Script }} */
function load(cached = true) {
  // Another version of Node rejects the cache, and compiles the source.
  const cachedData = cached ? readFileSync(`${filename}.cache`) : undefined;
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
  /** @type {{ exports?: any }} */
  const module = {};
  script.runInThisContext()(module, require, filename);
  return { main: module.exports.main, script };
}

module.exports = { filename, load };
