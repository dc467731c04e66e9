import { setTimeout as sleep } from "node:timers/promises";
import type { Warn } from "../../observations/table.js";
import { messageOf, quote, TropofitError, usageError } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import { codeOf, fileError } from "../files/file-errors.js";
import { writeContent } from "../files/output.js";
import { gunzip } from "../files/source.js";
import { toolVersion } from "../package-files.js";

const MAX_REDIRECTIONS = 20;
const ATTEMPTS = 4;
const FIRST_WAIT_MS = 500;
const MAX_WAIT_MS = 120_000;
const DEFAULT_TIMEOUT_S = 30;
/** A longer timer overflows, and fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MAX_DOWNLOAD_BYTES = 4 * 2 ** 30;

/** What lets a server say that a file has not changed. */
export interface Validators {
  etag?: string | undefined;
  lastModified?: string | undefined;
}

export interface Observer {
  notify: Warn;
  warnUnrecorded: Warn;
  onProgress(label: string, done: number, total: number): void | Promise<void>;
  signal?: AbortSignal | undefined;
}

export class HttpFailure extends TropofitError {
  status: number | undefined;
  retryAfterMs = 0;
}

/**
 * Saves an address to a file, retrying with back-off where that may help. Returns undefined if the server
 * says that the copy with the `known` validators is current.
 */
export async function fetchToFile(
  url: string,
  path: string,
  known: Validators,
  observer: Observer,
): Promise<Validators | undefined> {
  // undici's own retries resume a cut transfer, and fail where a server or a gzip stream cannot.
  const { default: retry } = await import("p-retry");
  const { signal } = observer;
  return retry(() => fetchOnce(url, path, known, observer), {
    retries: ATTEMPTS - 1,
    minTimeout: FIRST_WAIT_MS,
    signal,
    async shouldRetry({ error }) {
      if (!(error instanceof HttpFailure) || !mayPass(error)) return false;
      observer.notify(`${shown(url)}: ${error.message}; trying again.`);
      await sleep(error.retryAfterMs, undefined, { signal });
      return true;
    },
  }).catch((error: unknown) => {
    signal?.throwIfAborted();
    throw error;
  });
}

function mayPass({ status, retryAfterMs }: HttpFailure): boolean {
  return (status === undefined || status === 429 || status >= 500) && retryAfterMs <= MAX_WAIT_MS;
}

/** An address without any password in it. */
export function shown(url: string): string {
  return url.replace(/\/\/[^/@]*@/, "//");
}

async function fetchOnce(
  url: string,
  path: string,
  known: Validators,
  observer: Observer,
): Promise<Validators | undefined> {
  // Node's own fetch ignores the proxy settings, and any fetch takes a gzip stream that stops early for whole.
  const { EnvHttpProxyAgent, interceptors, request } = await import("undici");
  const seconds = Number(process.env.TROPOFIT_TIMEOUT) > 0 ? Number(process.env.TROPOFIT_TIMEOUT) : DEFAULT_TIMEOUT_S;
  const timeoutMs = Math.min(1000 * seconds, LONGEST_TIMER_MS);
  const proxies = { httpProxy: proxyAddress("HTTP_PROXY"), httpsProxy: proxyAddress("HTTPS_PROXY") };
  const agent = new EnvHttpProxyAgent({ proxyTunnel: false, ...proxies });
  const dispatcher = agent.compose(interceptors.redirect({ maxRedirections: MAX_REDIRECTIONS }));
  const abort = new AbortController();
  const silence = setTimeout(() => abort.abort(), timeoutMs);
  const failed = (error: unknown): HttpFailure => {
    if (abort.signal.aborted) return new HttpFailure(`timed out: the server sent nothing for ${timeoutMs / 1000} s`);
    const cause = error instanceof Error && error.cause ? error.cause : error;
    return new HttpFailure(`the transfer failed or was cut off (${messageOf(cause) || codeOf(cause)})`);
  };
  const { username, password } = new URL(url);
  const headers = {
    "user-agent": `tropofit/${toolVersion()}`,
    "accept-encoding": "gzip",
    ...(username && { authorization: `Basic ${btoa(decodeURIComponent(`${username}:${password}`))}` }),
    ...(known.etag && { "if-none-match": known.etag }),
    ...(known.lastModified && { "if-modified-since": known.lastModified }),
  };
  try {
    const signal = observer.signal ? AbortSignal.any([abort.signal, observer.signal]) : abort.signal;
    const options = { dispatcher, headers, signal, headersTimeout: 0, bodyTimeout: 0 };
    const response = await request(shown(url), options).catch((error: unknown) => {
      throw failed(error);
    });
    // A body that is not read is destroyed with the agent.
    response.body.on("error", () => {});
    const header = (name: string): string | undefined => [response.headers[name]].flat()[0];
    if (response.statusCode === 304 && (known.etag || known.lastModified)) return undefined;
    if (response.statusCode !== 200) throw refusal(response.statusCode, header("retry-after"));
    const isPacked = /gzip/i.test(header("content-encoding") ?? "");
    const total = isPacked ? 0 : Number(header("content-length") ?? 0);
    async function* body(): AsyncGenerator<Uint8Array> {
      let done = 0;
      try {
        for await (const chunk of isPacked ? gunzip(response.body) : response.body) {
          silence.refresh();
          done += chunk.length;
          if (done > MAX_DOWNLOAD_BYTES) throw new Error("it is far larger than any file of the archive");
          await observer.onProgress(url.slice(url.lastIndexOf("/") + 1), done, total);
          yield chunk;
        }
        if (done < total) throw new Error(`${done} of ${plural(total, "byte")}`);
      } catch (error) {
        throw failed(error);
      }
    }
    await writeContent(path, body()).catch((error: unknown) => {
      throw fileError("write", path, error);
    });
    return { etag: header("etag"), lastModified: header("last-modified") };
  } finally {
    clearTimeout(silence);
    await agent.destroy();
  }
}

/** As for curl, a proxy without a scheme is an HTTP one. */
function proxyAddress(variable: string): string | undefined {
  const given = (process.env[variable.toLowerCase()] ?? process.env[variable])?.trim();
  if (!given) return undefined;
  const address = given.includes("://") ? given : `http://${given}`;
  if (URL.canParse(address) && /^(https?|socks5?):/i.test(address)) return address;
  throw usageError(`${variable} must be an address such as http://proxy.example:8080, not ${quote(shown(address))}`);
}

function refusal(status: number, retryAfter: string | undefined): HttpFailure {
  const failure = new HttpFailure(`the server answered ${status}${status === 404 ? " (not found)" : ""}`);
  failure.status = status;
  // Retry-After is seconds or a date (RFC 9110, 10.2.3).
  if (retryAfter) {
    failure.retryAfterMs =
      (/^\d+$/.test(retryAfter) ? 1000 * Number(retryAfter) : Date.parse(retryAfter) - Date.now()) || 0;
  }
  if (failure.retryAfterMs > MAX_WAIT_MS)
    failure.message += ` and asks to wait ${Math.round(failure.retryAfterMs / 1000)} s`;
  return failure;
}
