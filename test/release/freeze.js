// Records the public surface of this checkout in FOLDER. Run it once, on a release: node test/release/freeze.js FOLDER
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { launchDisplay } from 'waygate/testing';
import { packagePath } from '../../dist/sys/package.js';
import { showGradient, SIZE } from './picture.js';
import { describeSurface, ENTRY_POINTS } from './surface.js';

const folder = resolve(process.argv[2]);
mkdirSync(`${folder}/api`, { recursive: true });

for (const { report, declarations } of ENTRY_POINTS) {
  const config = packagePath('build/api-extractor.json');
  const silent = { default: { logLevel: 'none' } };
  const compilerOptions = { typeRoots: [packagePath('node_modules/@types')] };
  const settings = {
    projectFolder: packagePath('.'),
    mainEntryPointFilePath: declarations,
    newlineKind: 'lf',
    compiler: { overrideTsconfig: { extends: packagePath('tsconfig.json'), compilerOptions } },
    apiReport: {
      enabled: true,
      reportFileName: report,
      reportFolder: `${folder}/api`,
      reportTempFolder: packagePath('build/api'),
      includeForgottenExports: true,
    },
    docModel: { enabled: false },
    dtsRollup: { enabled: false },
    tsdocMetadata: { enabled: false },
    messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
  };
  writeFileSync(config, JSON.stringify(settings));
  execFileSync('npx', ['--yes', '@microsoft/api-extractor@7.61.0', 'run', '--local', '--config', config], {
    stdio: 'inherit',
  });
}

writeFileSync(`${folder}/surface.txt`, `${(await describeSurface()).join('\n')}\n`);
const filter = (path) => !path.endsWith('tsconfig.json');
cpSync(packagePath('examples'), `${folder}/examples`, { recursive: true, filter });

// The trace would otherwise name the files of this machine that made each call.
Error.stackTraceLimit = 0;
const display = await launchDisplay({ size: SIZE, updateBaselines: true });
const { app } = await showGradient(display.env);
process.chdir(folder);
await display.window().matchBaseline('baseline.png');
await display.saveTrace('trace.html');
app.close();
await display.close();
