/** The vocabulary of the generated bindings. */

/** A Vulkan handle. The name keeps handles of different types apart. */
export type Handle<Name extends string> = bigint & { readonly handle: Name };

/** A pointer into this process's memory. */
export type Address = number;

/** A struct as Vulkan returns it. One that goes in may leave members out, and they are zero. */
export type Filled<T> = [T] extends [bigint | number | string | boolean]
  ? [Extract<T, number>] extends [never]
    ? T
    : Extract<T, number>
  : T extends readonly (infer Element)[]
    ? Filled<Element>[]
    : { [Key in Exclude<keyof T, 'next'>]-?: Filled<Exclude<T[Key], undefined>> };

/** The structs that may stand in the pNext chain of `T`. */
export type LinkOf<T extends { next?: object }> = keyof NonNullable<T['next']>;

/** A struct as Vulkan returns it, with the structs that were asked for in `next`. */
export type Chained<T extends { next?: object }, Link extends LinkOf<T>> = Filled<T> & {
  next: Filled<Pick<NonNullable<T['next']>, Link>>;
};

/** `VK_API_VERSION_1_3` */
export const API_VERSION_1_3 = (1 << 22) | (3 << 12);
/** `VK_WHOLE_SIZE` */
export const WHOLE_SIZE = -1;
/** `VK_REMAINING_MIP_LEVELS` */
export const REMAINING_MIP_LEVELS = 0xffffffff;
/** `VK_REMAINING_ARRAY_LAYERS` */
export const REMAINING_ARRAY_LAYERS = 0xffffffff;
/** `VK_ATTACHMENT_UNUSED` */
export const ATTACHMENT_UNUSED = 0xffffffff;
/** `VK_SUBPASS_EXTERNAL` */
export const SUBPASS_EXTERNAL = 0xffffffff;
/** `VK_LOD_CLAMP_NONE` */
export const LOD_CLAMP_NONE = 1000;
/** `VK_QUEUE_FAMILY_IGNORED` */
export const QUEUE_FAMILY_IGNORED = 0xffffffff;
/** `VK_QUEUE_FAMILY_EXTERNAL` */
export const QUEUE_FAMILY_EXTERNAL = 0xfffffffe;
/** `VK_QUEUE_FAMILY_FOREIGN_EXT` */
export const QUEUE_FAMILY_FOREIGN = 0xfffffffd;
