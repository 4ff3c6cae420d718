// Requests to the daemon, with this device's token.

import { recall } from '../parts/stored.js';

/** @import { Mistake } from './shapes.js' */
/** @typedef {{body?: unknown, key?: string, signal?: AbortSignal, timeoutMs?: number}} Options */

/** The daemon answered, and said no. */
export class Refusal extends Error {
  /** @param {string} detail @param {number} status @param {Mistake[]} mistakes */
  constructor(detail, status = 422, mistakes = []) {
    super(detail);
    this.status = status;
    this.mistakes = mistakes;
  }
}

/**
 * A mistake found on the tablet, to be shown like one of the daemon's.
 * @param {string} key
 * @param {string} detail
 */
export const mistake = (key, detail) => new Refusal(detail, 422, [{ key, detail }]);

/**
 * A body is sent as JSON, unless it is a file.
 * @param {string} method
 * @param {string} path
 * @param {Options} [options]
 */
export async function request(method, path, { body, key, signal, timeoutMs = 15_000 } = {}) {
  const token = recall('token', '');
  const json = body !== undefined && !(body instanceof Blob);
  const headers = new Headers();
  if (token) headers.set('Authorization', `Bearer ${token}`);
  if (key) headers.set('Idempotency-Key', key);
  if (json) headers.set('Content-Type', 'application/json');
  const reply = await fetch(path, {
    method,
    headers,
    body: json ? JSON.stringify(body) : /** @type {Blob | undefined} */ (body),
    signal: signal ?? AbortSignal.timeout(timeoutMs),
  }).catch(() => {
    throw new Error('The daemon does not answer.');
  });
  if (reply.ok) return reply;
  const said = await reply.json().catch(() => ({}));
  throw new Refusal(said.detail ?? `The daemon answered ${reply.status}.`, reply.status, said.mistakes);
}

/** @param {string} path @returns {Promise<any>} */
export const get = async (path) => (await request('GET', path)).json();

/**
 * For a POST that changes nothing. Commands go through commands.js.
 * @param {string} path
 * @param {unknown} body
 * @returns {Promise<any>}
 */
export const post = async (path, body) => (await request('POST', path, { body })).json();

/**
 * Saves a reply as a file. A plain link would not carry the token.
 * @param {string} name
 * @param {string} method
 * @param {string} path
 * @param {Options} [options]
 */
export async function download(name, method, path, options) {
  const file = await (await request(method, path, { timeoutMs: 120_000, ...options })).blob();
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const sleep = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));
