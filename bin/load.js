// Loads the bundled command line. Each of its chunks is a script with V8's cache of it, and is read when first needed.
// That takes a fraction of the time that the modules would.
const { closeSync, openSync, readdirSync, readSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const FOLDER = join(__dirname, '../dist/bundle');

/** @type {Map<string, { script: Script, exports: any }>} */
const chunks = new Map();

/** V8 does not notice a cache from another architecture, and crashes on it. @param {string} name */
const cachePath = (name) => `${FOLDER}/${name}.${process.arch}.cache`;

/** Many times the largest file. All are read into the same pages, because touching new ones costs more than reading. */
const scratch = Buffer.allocUnsafeSlow(4 << 20);

/** The result holds until the next call. @param {string} path */
function read(path) {
  const fd = openSync(path, 'r');
  try {
    let size = 0;
    for (let more; (more = readSync(fd, scratch, size, scratch.length - size, size));) size += more;
    return scratch.subarray(0, size);
  } finally {
    closeSync(fd);
  }
}

/** @type {Map<string, Buffer>} */
const kept = new Map();

/** Reads the chunks that are not loaded yet. A daemon needs some of them late, when an upgrade may have removed them. */
function keepChunks() {
  for (const name of readdirSync(FOLDER))
    if (name.endsWith('.cjs') && !chunks.has(name) && !/^(ctl|sandbox)\b/.test(name))
      kept.set(name, Buffer.from(read(`${FOLDER}/${name}`)));
}

/** @param {string} name */
function compile(name) {
  const filename = `${FOLDER}/${name}`;
  const source = (kept.get(name) ?? read(filename)).toString('latin1');
  let cachedData;
  try {
    cachedData = read(cachePath(name));
  } catch {
    // V8 then compiles the source, as it does when the cache is from another version of Node.
  }
  return new Script(source, { filename, cachedData });
}

/** Returns the exports of a chunk. @param {string} name */
function load(name) {
  let chunk = chunks.get(name);
  if (!chunk) {
    chunks.set(name, (chunk = { script: compile(name), exports: {} }));
    const requireChunk = (/** @type {string} */ id) =>
      id.startsWith('./') ? load(id.slice(2)) : (process.getBuiltinModule(id) ?? require(id));
    try {
      chunk.script.runInThisContext()(chunk.exports, requireChunk, `${FOLDER}/${name}`);
    } catch (error) {
      // It may have lacked only an fd, with which to read another chunk.
      chunks.delete(name);
      throw error;
    }
  }
  return chunk.exports;
}

module.exports = { cachePath, chunks, compile, FOLDER, keepChunks, load };
