// Loads the command line as one script with V8's cache of it, which takes a fraction of the time that its modules would.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

/** @param {string} entry A module of dist/cli. */
function pathsOf(entry) {
  const filename = join(__dirname, `../dist/cli/${entry}.bundle.js`);
  // V8 does not notice a cache from another architecture, and crashes on it.
  return { filename, cacheName: `${filename}.${process.arch}.cache` };
}

/** @returns {{ main: (args: string[]) => Promise<number>, script: Script }} */
function load(entry = 'main', cached = true) {
  const { filename, cacheName } = pathsOf(entry);
  // Another version of Node rejects the cache, and compiles the source.
  const cachedData = cached && existsSync(cacheName) ? readFileSync(cacheName) : undefined;
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
  /** @type {{ exports?: any }} */
  const module = {};
  script.runInThisContext()(module, require, filename);
  return { main: module.exports.main, script };
}

module.exports = { load, pathsOf };
