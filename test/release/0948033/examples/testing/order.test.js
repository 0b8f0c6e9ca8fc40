// One order form in four toolkits, driven by role and name alone. Run it with: node --test examples/testing/order.test.js
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { launchDisplay } from 'waygate/testing';
import { FORMS } from './order/forms.js';

for (const [toolkit, startForm] of Object.entries(FORMS)) {
  test(`an order is placed in ${toolkit}`, async (t) => {
    const display = await launchDisplay({ accessibility: true, timeout: 90_000 });
    t.after(() => display.close());
    startForm(display);
    const win = display.window({ title: 'Order form' });

    await win.getByRole('textbox', { name: 'Name' }).fill('Zoë');
    await win.getByRole('combobox', { name: 'Size' }).selectOption('Large');
    await win.getByRole('checkbox', { name: 'Gift wrap' }).check();
    // This one is far down, and is scrolled into view first.
    await win.getByRole('checkbox', { name: 'accept the terms' }).check();

    await win.getByRole('menuitem', { name: 'Actions' }).click();
    await win.getByRole('menuitem', { name: 'Submit' }).click();

    // A dialog is a window of its own in a native program, so the search starts at the display.
    await display.getByRole('dialog', { name: 'Confirm' }).getByRole('button', { name: 'Send' }).click();

    assert.equal(await win.getByText(/^Ordered:/).textContent(), 'Ordered: Large, wrapped, for Zoë');
  });
}
