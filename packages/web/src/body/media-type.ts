import type { IncomingMessage } from 'node:http';
import { libraries } from '../config/libraries.js';

export const JSON_TYPE = 'application/json';
export const URLENCODED = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';

/** `text/html` for `Text/HTML; charset=utf-8`. */
export function essenceOf(contentType: string | undefined): string {
  if (contentType === undefined || contentType === JSON_TYPE) return contentType ?? '';
  return contentType.split(';', 1)[0]!.trim().toLowerCase();
}

export function charsetOf(contentType: string | undefined): string | undefined {
  if (!contentType?.includes(';')) return undefined;
  return /;[ \t]{0,8}charset="?([^";\s]{1,40})/i.exec(contentType)?.[1]!.toLowerCase();
}

export function isJsonType(essence: string): boolean {
  return essence === JSON_TYPE || essence.endsWith('+json');
}

export function isMediaType(text: string): boolean {
  return /^[\w*.+-]+\/[\w*.+-]+$/.test(essenceOf(text));
}

/** Whether a range such as `image/*` or `application/*+json` takes in a type. */
export function includesType(range: string, essence: string): boolean {
  if (range === essence || range === '*/*') return true;
  const star = range.indexOf('/*');
  return star >= 0 && essence.startsWith(range.slice(0, star + 1)) && essence.endsWith(range.slice(star + 2));
}

/** The client's favourite among the offered types, if it accepts any. */
export function negotiate(request: IncomingMessage, offered: readonly string[]): string | undefined {
  const { accept } = request.headers;
  if (!accept || accept === '*/*' || accept === offered[0]) return offered[0];
  const essences = offered.map(essenceOf);
  const headers = { accept: accept.replace(/;[ \t]{0,8}charset=[^;,]*/gi, '') };
  return offered[essences.indexOf(new (libraries.negotiator())({ headers }).mediaType(essences) ?? '')];
}

/** The ranges that the client accepts, best first. */
export function acceptedTypes({ headers }: IncomingMessage): string[] {
  return headers.accept ? new (libraries.negotiator())({ headers }).mediaTypes() : ['*/*'];
}
