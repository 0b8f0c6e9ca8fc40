/**
 * The options of a test that only root can run, such as one that changes user: `t.test(name, needsRoot(), body)`.
 * For anyone else, tap names the test and counts it as skipped. CI runs with --fail-skip, so there it must run.
 */
export function needsRoot() {
  return { skip: process.getuid() !== 0 && 'not run, because it needs root' };
}
