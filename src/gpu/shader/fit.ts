/** Whether a shader fits a binding layout. Where it does not, the error shows the entry that would. */
import { alignUp } from '../../vulkan/vk/marshal.js';
import { packingOf, type Rules, strideOf } from '../schema/packing.js';
import { type Kind, nameOf, sameSchema, type Schema, vectorOf, type VectorSize } from '../schema/schema.js';
import { describeParts, holds, overlap, type Part, partsOfSchema, scalarsOf } from './blocks.js';
import { type LayoutEntry, type Signature, STORAGE_FORMATS } from './layout.js';
import type { Reflection, ShaderResource } from './reflect.js';
import { U32 } from './symbolic.js';
import { DIMENSIONS, glslTypeOf } from './textures.js';
import { shaderError, type ShaderStage } from './trace.js';

function fits(entry: LayoutEntry, resource: ShaderResource): boolean {
  if ('parts' in resource) {
    if (entry.entry !== resource.kind || !('schema' in entry)) return false;
    const offered = partsOfEntry(entry.entry, entry.schema);
    return resource.count === undefined && resource.parts.every((part) => holds(offered, part));
  }
  const { kind, shape, texel, format, compare, count } = resource;
  if (shape === 'Buffer')
    return (
      entry.entry === 'storage' &&
      count === undefined &&
      texelsOf(resource).some((each) => sameSchema(each, entry.schema))
    );
  if ('schema' in entry || (count !== Infinity && (count ?? 1) !== (('count' in entry && entry.count) || 1)))
    return false;
  if (kind === 'sampler') return entry.entry === 'sampled';
  if (entry.entry !== kind || texel !== 'f32' || DIMENSIONS[entry.dimension].suffix !== shape) return false;
  return entry.entry === 'sampled'
    ? compare === undefined || compare === (entry.compare !== undefined)
    : format === undefined || format === STORAGE_FORMATS[entry.format];
}

function partsOfEntry(entry: string, schema: Schema): Part[] {
  if (entry !== 'storage') return partsOfSchema(schema, 'std140');
  return [{ at: 0, count: Infinity, stride: strideOf(schema), parts: partsOfSchema(schema, 'std430') }];
}

/** The schemas that can be the texels of a texel buffer. Every device has the formats of these. */
function texelsOf({ texel, format }: { texel: string; format?: string | undefined }): Schema[] {
  const sizes = ([4, 2, 1] as const).filter(
    (size) => !format || format.startsWith(`${'rgba'.slice(0, size)}32`),
  );
  return sizes.map((size) => vectorOf(texel as Kind, size));
}

function describeEntry(entry: LayoutEntry): string {
  if (!('schema' in entry)) return glslTypeOf(entry);
  const parts = describeParts(partsOfEntry(entry.entry, entry.schema));
  return `${entry.entry === 'storage' ? 'buffer' : 'uniform'} { ${parts} }`;
}

function schemaOfPart(part: Part, rules: Rules): Schema | undefined {
  if ('kind' in part)
    return /32|f16/.test(part.kind) ? vectorOf(part.kind as Kind, part.size as VectorSize) : undefined;
  const element = schemaFor(part.parts, rules, part.stride);
  if (element?.type === 'vector' && element.kind === 'f32' && element.size === part.count && part.count > 1)
    return { type: 'matrix', size: element.size };
  return element && { type: 'array', element, count: part.count < Infinity ? part.count : 1 };
}

/** A schema that has each part in its place. With `stride`, it is the element of an array. */
function schemaFor(parts: readonly Part[], rules: Rules, stride?: number): Schema | undefined {
  const fields: Record<string, Schema> = {};
  let end = 0;
  const add = (name: string, schema: Schema): void => {
    const base = name.replace(/^[^A-Za-z]+|\W/g, '') || 'field';
    fields[Object.hasOwn(fields, base) ? `${base}${end}` : base] = schema;
    end = start(schema) + packingOf(schema, rules).size;
  };
  const start = (schema: Schema): number => alignUp(end, packingOf(schema, rules).align);
  const pad = (until: number): void => {
    const count = end % 16 === 0 ? Math.floor((until - end) / 16) : 0;
    add('unused', count > 0 && !stride ? { type: 'array', element: vectorOf('u32', 4), count } : U32);
  };
  const rest = parts.toSorted((a, b) => a.at - b.at);
  for (let part; (part = rest.shift());) {
    const schema = schemaOfPart(part, rules);
    const aligned = schema && part.at % packingOf(schema, rules).align === 0;
    const misfit = !aligned || (stride ?? 0) % packingOf(schema, rules).align !== 0;
    if (misfit && 'kind' in part && scalarsOf(part).length > 1) rest.unshift(...scalarsOf(part));
    else if (!aligned) return undefined;
    else {
      while (start(schema) < part.at) pad(part.at);
      add(part.name ?? '', schema);
    }
  }
  const strideWith = (element: Schema): number =>
    packingOf({ type: 'array', element, count: 1 }, rules).stride;
  const [only, other] = Object.values(fields);
  if (only && !other && (!stride || strideWith(only) === stride)) return only;
  while (stride && strideWith({ type: 'struct', fields }) < stride) pad(stride);
  return { type: 'struct', fields };
}

/** How to write an entry that fits, if there is one. */
function entryFor(resource: ShaderResource): string | undefined {
  const { set, binding, count } = resource;
  const options = [`set: ${set}`, `binding: ${binding}`];
  const call = (maker: string, first = ''): string =>
    `${maker}(${first && `${first}, `}{ ${options.join(', ')} })`;
  if ('parts' in resource || resource.shape === 'Buffer') {
    const entry = resource.kind === 'uniform' ? 'uniform' : 'storage';
    const schema = 'parts' in resource ? blockSchema(resource.parts, entry) : texelsOf(resource)[0];
    return schema && fits({ entry, schema }, resource) ? call(entry, nameOf(schema)) : undefined;
  }
  const [dimension] = Object.entries(DIMENSIONS).find(([, { suffix }]) => suffix === resource.shape) ?? [];
  if (!dimension || resource.texel !== 'f32') return undefined;
  if (dimension !== '2d') options.push(`dimension: '${dimension}'`);
  if (resource.kind === 'storageTexture') {
    const [format] =
      Object.entries(STORAGE_FORMATS).find(([, name]) => name === (resource.format ?? name)) ?? [];
    return format && !count && !dimension.startsWith('cube')
      ? call('storageTexture', `'${format}'`)
      : undefined;
  }
  if (resource.compare) options.push(`compare: 'less-equal'`);
  if (count) options.push(`count: ${count < Infinity ? count : 1}`);
  return call('sampled');
}

function blockSchema(parts: readonly Part[], entry: 'uniform' | 'storage'): Schema | undefined {
  const [first] = parts;
  if (
    entry === 'storage' &&
    parts.length === 1 &&
    first?.at === 0 &&
    'parts' in first &&
    first.count === Infinity
  )
    return schemaFor(first.parts, 'std430', first.stride);
  return schemaFor(parts, entry === 'storage' ? 'std430' : 'std140');
}

function advice(resource: ShaderResource): string {
  const entry = entryFor(resource);
  if (!entry) return 'No entry offers that: use waygate/vulkan.';
  const [first, ...others] = 'parts' in resource ? resource.parts : [];
  const open = first && others.some((part) => 'count' in part && part.count === Infinity);
  return `This entry fits${open ? ', with any length for its last array' : ''}: ${entry}`;
}

export function checkFit({ resources, push }: Reflection, stage: ShaderStage, signature: Signature): void {
  for (const resource of resources) {
    const { set, binding, names, description } = resource;
    const where = `The ${stage} shader's binding ${binding}${set ? ` in set ${set}` : ''}`;
    const slot = signature.slots.find((each) => each.set === set && each.binding === binding);
    if (!slot) throw shaderError(`${where} (${description}) is missing from the layout. ${advice(resource)}`);
    if (!fits(slot.entry, resource))
      throw shaderError(
        `${where} is ${description}, but the layout's ${slot.name} is ${describeEntry(slot.entry)}. ${advice(resource)}`,
      );
    const namesake = signature.slots.find(({ name }) => names.includes(name));
    if (namesake && !names.includes(slot.name) && !names.includes(`u_${slot.name}`))
      throw shaderError(
        `${where} is named ${namesake.name}, which is the layout's binding ${namesake.binding}.`,
      );
  }
  const offered = partsOfSchema(signature.push, 'std430');
  const absent = push.find((part) => !holds(offered, part));
  if (!absent) return;
  // Other stages may need what the layout has elsewhere.
  const others = offered.filter((part) => !push.some((each) => overlap(part, each)));
  const schema = schemaFor([...push, ...others], 'std430');
  throw shaderError(
    `The ${stage} shader has the push constant ${describeParts([absent])}, but the layout has { ${describeParts(offered)} }.${schema ? ` This entry fits: push(${nameOf(schema)})` : ''}`,
  );
}
