// fast-check with a fixed seed, so that a commit passes or fails for good. WAYGATE_FUZZ_SEED tries another.
import fc from 'fast-check';

export const SEED = Number(process.env.WAYGATE_FUZZ_SEED ?? 1);
fc.configureGlobal({ seed: SEED });

export { fc };
