/** A compute program, live in a window: each frame it stores a Julia set in a texture, which a draw then shows. */
import { openApp } from 'waygate/client';
import { f32, push, repeat, sampled, storageTexture, variable, vec2, vec3, vec4, when } from 'waygate/gpu';

using app = await openApp({ title: 'Julia set', width: 640, height: 400, args: process.argv.slice(2) });
const { gpu } = app;
const picture = gpu.texture({ width: 640, height: 400, format: 'rgba16float' });
const TURNS = 64;

const julia = gpu.program({
  layout: { picture: storageTexture('rgba16float'), c: push(vec2), span: push(vec2) },
  over: 'picture',
  main({ picture, c, span }, { id }) {
    const z = variable(vec2, vec2(id.xy).div(vec2(picture.size)).sub(0.5).mul(span));
    const heat = variable(f32, 0);
    repeat(TURNS, (_, loop) => {
      when(z.dot(z).gt(4), loop.break);
      z.set(vec2(z.x.mul(z.x).sub(z.y.mul(z.y)), z.x.mul(z.y).mul(2)).add(c));
      heat.set(heat.add(1 / TURNS));
    });
    picture.store(id.xy, vec4(heat.pow(vec3(1.3, 2.2, 4)), 1));
  },
});

const show = gpu.renderPipeline({
  layout: { picture: sampled() },
  fragment: ({ uv }, { picture }) => picture.sample(uv),
});
const pack = show.drawable({ picture }).compile();

await app.run((frame) => {
  const angle = 2.9 + frame.time / 8;
  frame.commands.dispatch(julia, {
    picture,
    c: [0.79 * Math.cos(angle), 0.79 * Math.sin(angle)],
    span: [(2.2 * frame.width) / frame.height, 2.2],
  });
  frame.draw([pack]);
});
