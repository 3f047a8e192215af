import { types } from 'node:util';

/** A field's name, an index, or a map's key as `mapKey` writes it. */
export type PathStep = string | number;

/** A key comes from the request, and is repeated in every error beneath it. */
const MAX_KEY_SHOWN = 100;

export function mapKey(key: string): string {
  return `[${key.length > MAX_KEY_SHOWN ? `${key.slice(0, MAX_KEY_SHOWN)}…` : key}]`;
}

/** Writes `pets[0].name`. */
export function formatPath(steps: readonly PathStep[], length = steps.length): string {
  let path = '';
  for (let index = 0; index < length; index++) {
    const step = steps[index]!;
    path += typeof step === 'number' ? `[${step}]` : path === '' || step.startsWith('[') ? step : `.${step}`;
  }
  return path;
}

/** Reads `pets[0].name`, `pets[0][name]` and `limits['a.b']`. It stops after `maxSteps`. */
export function parsePath(path: string, maxSteps = Infinity): string[] {
  const steps: string[] = [];
  for (let at = 0; at < path.length && steps.length < maxSteps;) {
    if (path[at] === '[') {
      const close = path.indexOf(']', at);
      if (close < 0) return [...steps, path.slice(at)];
      const key = path.slice(at + 1, close);
      steps.push(/^(['"])[^]*\1$/.test(key) ? key.slice(1, -1) : key);
      at = close + 1;
    } else {
      const start = at;
      while (at < path.length && path[at] !== '.' && path[at] !== '[') at++;
      steps.push(path.slice(start, at));
    }
    if (path[at] === '.') at++;
  }
  return steps;
}

/** `pets.name` for `pets[0].name`. */
export function withoutIndexes(path: string): string {
  return path.replace(/\[[^\]]*\]/g, '').replace(/^\./, '');
}

export function valueAt(root: unknown, path: string): unknown {
  let value = root;
  for (const step of parsePath(path)) {
    if (typeof value !== 'object' || value === null) return undefined;
    if (types.isMap(value)) value = [...value].find(([key]) => String(key) === step)?.[1];
    else if (step in Object.prototype && !Object.hasOwn(value, step)) return undefined;
    else value = ((types.isSet(value) ? [...value] : value) as Record<string, unknown>)[step];
  }
  return value;
}
