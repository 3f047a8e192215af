import type { MultipartFile } from '@vernal/web';
import { PetPhoto } from './pet.js';

const MAX_BYTES = 2 * 1024 * 1024;

// The type that a browser claims is not trusted: a page that called itself an image would be served as one of ours.
const SIGNATURES: Record<string, RegExp> = {
  'image/png': /^89504e470d0a1a0a/,
  'image/jpeg': /^ffd8ff/,
  'image/webp': /^52494646.{8}57454250/,
};

/** The upload as a photo, or undefined if it is too large or is no image. */
export async function readPhoto(file: MultipartFile): Promise<PetPhoto | undefined> {
  if (file.size > MAX_BYTES) return undefined;
  const content = await file.getBytes();
  const start = content.subarray(0, 12).toString('hex');
  const contentType = Object.keys(SIGNATURES).find((type) => SIGNATURES[type]!.test(start));
  return contentType === undefined ? undefined : Object.assign(new PetPhoto(), { contentType, content });
}
