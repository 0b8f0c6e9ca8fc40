import t from 'tap';
import { packagePath } from '../../dist/sys/package.js';
import { testExamples } from '../support/examples.js';

await testExamples(t, packagePath('examples/testing'));
