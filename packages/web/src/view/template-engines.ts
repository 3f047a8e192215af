import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { VernalError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import { decodeText } from '../body/read-body.js';
import { libraries } from '../config/libraries.js';

/** The function that a template engine offers to Express. */
export type ExpressEngine = (
  file: string,
  options: object,
  callback: (error: Error | null | undefined, text?: string) => void,
) => void;

export type Renderer = (file: string, variables: Record<string, unknown>) => string | Promise<string>;

export function etaRenderer(folder: string, suffix: string, cache: boolean): Renderer {
  const { Eta } = libraries.eta();
  const eta = new Eta({ views: folder, defaultExtension: suffix, cache, autoFilter: true, filterFunction: printable });
  eta.readFile = readTemplate;
  return (file, variables) => {
    try {
      return eta.render(relative(folder, file), variables);
    } catch (cause) {
      // An error that a helper threw, such as the 503 of a session store, keeps its meaning.
      if (cause instanceof VernalError) throw cause;
      throw new VernalError('TEMPLATE_FAILED', `The template ${file} failed: ${messageOf(cause)}`, { cause });
    }
  };
}

export function expressRenderer(engine: ExpressEngine, folder: string, cache: boolean): Renderer {
  return (file, variables) =>
    new Promise((done, failed) => {
      // Engines read their settings from among the variables, so the model must not be able to set them.
      const options = { ...variables, cache, settings: { views: folder, 'view cache': cache } };
      engine(file, options, (error, text = '') => (error ? failed(error) : done(text)));
    });
}

/** Finds an engine as Express does, but among the application's packages. */
export function loadEngine(name: string): ExpressEngine {
  let engine: unknown;
  try {
    engine = (createRequire(pathToFileURL(resolve('package.json')))(name) as { __express?: unknown }).__express;
  } catch (cause) {
    const message = `The template engine '${name}' cannot be loaded.\n\nInstall it: npm install ${name}`;
    throw new VernalError('VIEW_ENGINE_MISSING', message, { cause });
  }
  if (typeof engine === 'function') return engine as ExpressEngine;
  throw new VernalError(
    'VIEW_ENGINE_MISSING',
    `The package '${name}' has no __express function.\n\nGive its engine function to an InternalResourceViewResolver bean.`,
  );
}

function printable(value: unknown): string {
  return String(value ?? '');
}

function readTemplate(file: string): string {
  const bytes = readFileSync(file);
  try {
    const text = decodeText(bytes, undefined);
    if (!text.includes('\0')) return text.replace(/\r\n?/g, '\n');
  } catch {
    // The message below covers both faults.
  }
  throw new VernalError('TEMPLATE_FAILED', `The template ${file} is not UTF-8 text. Save it as UTF-8.`);
}
