// How to start the order form in each toolkit. Each function takes a display, and returns the program.
import { fileURLToPath } from 'node:url';

// The system's own Python is the one that has the distribution's GTK and Qt bindings.
const python = (name) => (display) =>
  display.spawn(['/usr/bin/python3', fileURLToPath(new URL(name, import.meta.url))], {
    env: { LC_ALL: 'C.UTF-8', GSK_RENDERER: 'cairo' },
  });

const chromium = (display, platform = 'wayland') =>
  display.spawn([
    'chromium',
    `--ozone-platform=${platform}`,
    '--force-renderer-accessibility',
    '--disable-gpu',
    '--no-first-run',
    '--password-store=basic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--host-resolver-rules=MAP * ~NOTFOUND',
    // This folder goes when the display does.
    `--user-data-dir=${display.env.XDG_RUNTIME_DIR}/profile`,
    ...(process.getuid() === 0 ? ['--no-sandbox', '--test-type'] : []),
    `--app=${new URL('page.html', import.meta.url)}`,
  ]);

export const FORMS = {
  'GTK 3': python('gtk3.py'),
  'GTK 4': python('gtk4.py'),
  'Qt 6': python('qt6.py'),
  Chromium: chromium,
};
