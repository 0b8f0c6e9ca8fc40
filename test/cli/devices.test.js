import { readdirSync } from 'node:fs';
import t from 'tap';
import { WAYGATE, waygate } from '../support/cli.js';
import { complete } from '../support/processes.js';

t.test('devices are listed as text and as JSON', async (t) => {
  const [text, json] = await Promise.all([waygate(['devices']), waygate(['devices', '--json'])]);
  t.match(text, {
    status: 0,
    stderr: /^$/,
    stdout: /^Vulkan devices:\n.*\d {2}llvmpipe .*\(cpu\)\n {5}Vulkan 1\./s,
  });
  t.match(text.stdout, /^DRM outputs:.*^Default renderer: (pixman|(Vulkan|OpenGL ES) on .*)\n$/ms);
  const report = JSON.parse(json.stdout);
  t.match(
    report.vulkan.find(({ type }) => type === 'cpu'),
    { index: Number, name: /llvmpipe/, dmabuf: Boolean },
  );
  t.match(report, { drm: Array, renderer: String });
  t.same(report.missing, []);
  if (report.renderer === 'pixman')
    t.match(text.stdout, /^Why no better renderer is used:\n {2}There is no /m);
});

t.test('a missing driver is one sentence that names its package', async (t) => {
  const env = { VK_ICD_FILENAMES: '/nonexistent.json' };
  const sentence = 'A Vulkan driver is missing: install the mesa-vulkan-drivers package';
  const listed = await waygate(['devices'], { env });
  t.match(listed, { status: 0, stderr: /^$/, stdout: 'Vulkan devices: none\n' });
  t.match(listed.stdout, `Default renderer: pixman\n${sentence}`);

  const screenshot = `${t.testdir()}/never.png`;
  const run = await waygate(
    ['run', '--renderer', 'vulkan', '--screenshot', screenshot, '--', 'weston-simple-shm'],
    { env },
  );
  t.match(run, {
    status: 125,
    stderr: new RegExp(`^waygate: ${sentence}[^\\n]*\\n(simple-shm exiting\\n)?$`, 'm'),
  });
});

t.test('--check says so if there is no display to check', async (t) => {
  const hidden = ['bwrap', '--dev-bind', '/', '/', '--tmpfs', '/sys/class', process.execPath, WAYGATE];
  const cwd = t.testdir();
  t.match(await complete([...hidden, 'devices', '--check'], { cwd }), {
    status: 125,
    stderr: /^waygate: There is nothing to check: no display is connected to a card\.\n$/,
  });
  t.same(readdirSync(cwd), []);
});
