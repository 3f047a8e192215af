import { relative } from 'node:path';
import { VernalError } from '@vernal/core';

const shown = (file: string): string => relative(process.cwd(), file) || '.';

/** A scan could not deliver the components of a folder. */
export class ComponentScanError extends VernalError {}

export function unreadableIndex(file: string, reason: string): ComponentScanError {
  return new ComponentScanError(
    'COMPONENT_INDEX_UNREADABLE',
    `The component index ${shown(file)} ${reason}.\n\nBuild again, with a @vernal/cli of the same version as @vernal/context.`,
  );
}

export function unexportedComponents(places: readonly { name: string; place: string }[]): ComponentScanError {
  const subject = places.length === 1 ? `${places[0]!.name} is a component` : `${places.length} classes are components`;
  return new ComponentScanError(
    'COMPONENT_NOT_EXPORTED',
    `${subject} in a scanned folder, but not exported.\n\n` +
      places.map(({ name, place }) => `  ${place}   class ${name}\n`).join('') +
      '\nScanning reaches a class through its module, so write `export class`.',
  );
}

export function deadlock(component: string, entry: string | undefined): ComponentScanError {
  const waiting = entry === undefined ? 'the file that started the application' : shown(entry);
  return new ComponentScanError(
    'SCAN_DEADLOCK',
    `${shown(component)} cannot finish loading: it imports ${waiting}, which is still awaiting the scan.\n\n` +
      'Move what it imports to a file of its own, or use `import type` if it needs only a type.',
  );
}

export function declaredTooLate(entry: string, cause: unknown): ComponentScanError {
  return new ComponentScanError(
    'COMPONENT_DECLARED_TOO_LATE',
    `${shown(entry)} declares a class below the line that awaits the scan, so the class does not exist yet.\n\n` +
      'Move that line to the end of the file.',
    { cause },
  );
}

export function unreachableInEntry(entry: string, name: string): ComponentScanError {
  return new ComponentScanError(
    'COMPILE_STEP_MISSING',
    `${name} is declared in ${shown(entry)}, which is still running. Without Vernal's compile step, a scan cannot reach it.\n\n` +
      'Move it to a file of its own, or build with `vernal build`.',
  );
}
