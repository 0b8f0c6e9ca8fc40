// Loaded before each test file. tap would force its loader on every Node process that a test starts, which is slow,
// and changes what is tested: it makes stdout non-blocking, and writes files as whichever user the process has.
import processOnSpawn from 'process-on-spawn';

processOnSpawn.removeAllListeners();
for (const name of Object.keys(process.env))
  if (/^(NODE_OPTIONS$|_TAPJS_)/.test(name)) delete process.env[name];
