// fast-check with a fixed seed, so that a commit passes or fails for good. WAYGATE_FUZZ_SEED tries another.
import fc from 'fast-check';

export const SEED = Number(process.env.WAYGATE_FUZZ_SEED ?? 1);
fc.configureGlobal({ seed: SEED });

/** How many cases a fuzzer tries: `briefly` in `npm test`, and otherwise WAYGATE_FUZZ_RUNS. */
export const runsOr = (briefly) => Number(process.env.WAYGATE_FUZZ_RUNS ?? briefly);

export { fc };
