import { checkBuffers } from './buffers.js';

await checkBuffers('vulkan');
