/** The renderers that a user can ask for. Clients load this list too, so it is apart from render/renderers.ts. */
export const RENDERER_NAMES = ['auto', 'vulkan', 'gles', 'pixman'] as const;
export type RendererName = (typeof RENDERER_NAMES)[number];
