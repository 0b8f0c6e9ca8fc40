// The fuzzers' source of chance, and how long they run.
import { runsOr } from '../support/properties.js';

export const RUNS = runsOr(50);

/** The same seed gives the same rolls. */
export class Dice {
  constructor(seed) {
    this.state = Math.imul(seed, 0x9e3779b1) || 1;
  }

  below(limit) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) % limit;
  }

  pick(list) {
    return list[this.below(list.length || 1)];
  }
}
