import { checkBuffers } from './buffers.js';

await checkBuffers('pixman');
