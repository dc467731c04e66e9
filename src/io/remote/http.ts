import type { Warn } from "../../observations/table.js";
import { messageOf, quote, TropofitError, usageError } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import { codeOf, fileError } from "../files/file-errors.js";
import { writeContent } from "../files/output.js";
import { toolVersion } from "../package-files.js";

const MAX_REDIRECTIONS = 20;
/** Four attempts with back-off. Retry-After is honoured up to `maxTimeout`, and a cut transfer is resumed. */
const RETRIES = {
  maxRetries: 3,
  maxTimeout: 120_000,
  errorCodes: [
    ...["ECONNREFUSED", "ECONNRESET", "EPIPE", "ETIMEDOUT", "ENOTFOUND", "EAI_AGAIN"],
    ...["ENETDOWN", "ENETUNREACH", "EHOSTDOWN", "EHOSTUNREACH"],
    ...["UND_ERR_SOCKET", "UND_ERR_RES_CONTENT_LENGTH_MISMATCH"],
    ...["UND_ERR_CONNECT_TIMEOUT", "UND_ERR_HEADERS_TIMEOUT", "UND_ERR_BODY_TIMEOUT"],
  ],
};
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
}

/** An address without any password in it. */
export function shown(url: string): string {
  return url.replace(/\/\/[^/@]*@/, "//");
}

/** Saves an address to a file. Undefined means that the copy with the `known` validators is current. */
export async function fetchToFile(
  url: string,
  path: string,
  known: Validators,
  observer: Observer,
): Promise<Validators | undefined> {
  // Node's own fetch ignores the proxy settings.
  const { EnvHttpProxyAgent, interceptors, request } = await import("undici");
  const seconds = Number(process.env.TROPOFIT_TIMEOUT) > 0 ? Number(process.env.TROPOFIT_TIMEOUT) : DEFAULT_TIMEOUT_S;
  const timeoutMs = Math.min(1000 * seconds, LONGEST_TIMER_MS);
  const proxies = { httpProxy: proxyAddress("HTTP_PROXY"), httpsProxy: proxyAddress("HTTPS_PROXY") };
  const agent = new EnvHttpProxyAgent({ proxyTunnel: false, connectTimeout: timeoutMs, ...proxies });
  const dispatcher = agent.compose(
    interceptors.redirect({ maxRedirections: MAX_REDIRECTIONS }),
    interceptors.retry(RETRIES),
  );
  const fail = (error: unknown): never => {
    observer.signal?.throwIfAborted();
    throw failureOf(error, timeoutMs);
  };
  const { username, password } = new URL(url);
  const headers = {
    "user-agent": `tropofit/${toolVersion()}`,
    // What a server packs on the fly cannot be resumed.
    "accept-encoding": "identity",
    ...(username && { authorization: `Basic ${btoa(decodeURIComponent(`${username}:${password}`))}` }),
    ...(known.etag && { "if-none-match": known.etag }),
    ...(known.lastModified && { "if-modified-since": known.lastModified }),
  };
  try {
    const options = { dispatcher, headers, signal: observer.signal, headersTimeout: timeoutMs, bodyTimeout: timeoutMs };
    const response = await request(shown(url), options).catch(fail);
    // A body that is not read is destroyed with the agent.
    response.body.on("error", () => {});
    const header = (name: string): string | undefined => [response.headers[name]].flat()[0];
    if (response.statusCode === 304 && (known.etag || known.lastModified)) return undefined;
    if (response.statusCode !== 200) throw refusal(response.statusCode);
    const total = Number(header("content-length") ?? 0);
    async function* body(): AsyncGenerator<Uint8Array> {
      let done = 0;
      try {
        for await (const chunk of response.body) {
          done += chunk.length;
          if (done > MAX_DOWNLOAD_BYTES) throw new Error("it is far larger than any file of the archive");
          await observer.onProgress(url.slice(url.lastIndexOf("/") + 1), done, total);
          yield chunk;
        }
        if (done < total) throw new Error(`${done} of ${plural(total, "byte")}`);
      } catch (error) {
        fail(error);
      }
    }
    await writeContent(path, body()).catch((error: unknown) => {
      throw fileError("write", path, error);
    });
    return { etag: header("etag"), lastModified: header("last-modified") };
  } finally {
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

function refusal(status: number): HttpFailure {
  const failure = new HttpFailure(`the server answered ${status}${status === 404 ? " (not found)" : ""}`);
  failure.status = status;
  return failure;
}

function failureOf(error: unknown, timeoutMs: number): HttpFailure {
  const { statusCode = 0 } = error as { statusCode?: number };
  if (statusCode >= 400) return refusal(statusCode);
  if (String(codeOf(error)).endsWith("_TIMEOUT"))
    return new HttpFailure(`timed out: the server sent nothing for ${timeoutMs / 1000} s`);
  const cause = error instanceof Error && error.cause ? error.cause : error;
  return new HttpFailure(`the transfer failed or was cut off (${messageOf(cause) || codeOf(cause)})`);
}
