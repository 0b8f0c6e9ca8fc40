/** What a connection pays for one thing whose size changes. Things of a fixed cost are in costs.ts. */
import type { Client } from './client.js';
import { BUDGETS, type ConnectionBudget } from './limits.js';

export class Charge implements Disposable {
  #amount = 0;

  constructor(
    private readonly client: Client,
    private readonly budget: ConnectionBudget,
  ) {}

  /** Past the connection's limit, it changes nothing and throws the client's protocol error. */
  set(amount: number): this {
    const { client, budget } = this;
    const change = amount - this.#amount;
    if (change === 0) return this;
    if (change > 0 && client.account.held(budget) + change > BUDGETS[budget]) throw client.overBudget(budget);
    client.count(budget, change);
    this.#amount = amount;
    return this;
  }

  [Symbol.dispose](): void {
    this.set(0);
  }
}
