import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { installation } from '../installation.ts';

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.wav': 'audio/wav',
  '.woff2': 'font/woff2',
};

/** The grid and the editor write their own styles. Frames are for web research in a browser. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "media-src 'self' blob:",
  "connect-src 'self'",
  'frame-src http: https:',
  "frame-ancestors 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

/** Answers a request for a file of the built renderer, the same for the desktop and for a browser. */
export async function rendererFile(pathname: string) {
  const path = pathname === '/' ? '/index.html' : pathname;
  const type = CONTENT_TYPES[extname(path)];
  const isPlain = /^(\/[\w-][\w.-]*)+$/.test(path);
  const body = type && isPlain && (await readFile(join(installation.renderer, path)).catch(() => undefined));
  if (!body)
    return { status: 404, headers: { 'content-type': 'text/plain' }, body: Buffer.from('Not found.') };
  const headers = {
    'content-type': type,
    'content-security-policy': CONTENT_SECURITY_POLICY,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
    'cache-control': path.startsWith('/assets/') ? 'max-age=31536000, immutable' : 'no-cache',
  };
  return { status: 200, headers, body };
}
