// The releases whose files are frozen in this folder, oldest first.
import { existsSync, readFileSync } from 'node:fs';

export const RELEASES = ['b70e27f', '0948033'].map((name) => {
  const path = (file) => `${import.meta.dirname}/${name}/${file}`;
  const read = (file) => readFileSync(path(file), 'utf8');
  return {
    name,
    path,
    read,
    has: (file) => existsSync(path(file)),
    lines: (file) => read(file).trimEnd().split('\n'),
  };
});
