// Against a loopback server with the archive's layout and synthetic content.
import { existsSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { constants, gzipSync } from "node:zlib";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { download } from "../../../src/index.js";
import { fixture, project, scratch, start, textOf } from "../../helpers/files.js";
import { ellText, simulated, syntheticGrid, vmf3Text } from "../../helpers/jobs.js";

const THIS_YEAR = new Date().getUTCFullYear();
const yearPath = (year) => `/trop_products/VLBI/VMF3/VMF3_${year < 2008 ? "EI" : "OP"}/yearly/y${year}.vmf3_r`;
const rowsOf = (year, days = 10) => simulated({ from: String(year), days, seed: year, sites: 6 });
const FILES = { "/codes/gpt2_5w.grd": syntheticGrid(), "/station_coord_files/vlbi.ell": ellText(await rowsOf(2009)) };
for (const year of [2007, 2008, 2009, 2010, 2011, 2012, 2013, 2014, THIS_YEAR]) {
  FILES[yearPath(year)] = vmf3Text(await rowsOf(year));
}

let server;
let requests;
let env;
/** Answers for the 2009 file, used up one a request. */
let mishaps;
let files;

beforeEach(async () => {
  [requests, mishaps, files] = [[], [], { ...FILES }];
  server = createServer((request, response) => {
    const path = request.url.replace(/^http:\/\/[^/]+/, "");
    const body = files[path];
    const etag = `"${body?.length}"`;
    requests.push({ url: request.url, at: Date.now(), conditional: "if-none-match" in request.headers });
    if (path === yearPath(2009) && mishaps.length > 0) mishaps.shift()(response, body);
    else if (body === undefined) response.writeHead(404).end();
    else if (request.headers["if-none-match"] === etag) response.writeHead(304).end();
    else response.writeHead(200, { etag }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  env = {
    TROPOFIT_SERVER: `http://127.0.0.1:${server.address().port}`,
    TROPOFIT_OFFLINE: "",
    TROPOFIT_CACHE: scratch("cache"),
  };
});
afterEach(() => {
  server.closeAllConnections();
  server.close();
});

const fitYears = (from, to, more) =>
  start(["fit", "vmf3:vlbi", "--from", `${from}`, "--to", `${to}`, "--json"], {
    SOURCE_DATE_EPOCH: "0",
    ...env,
    ...more,
  }).done;
const held = () => (existsSync(env.TROPOFIT_CACHE) ? readdirSync(env.TROPOFIT_CACHE) : []);
const cut = (response, body) =>
  response
    .writeHead(200, { "content-length": body.length })
    .write(body.slice(0, 12 + 82 * 5), () => response.destroy());

it("fits from an empty cache in one command, and again offline", async () => {
  const online = await fitYears(2009, 2014);
  const result = JSON.parse(online.stdout);
  expect(result.rows.read).toBe(6 * 120);
  expect(result.provenance.inputs.map((input) => input.product)).toEqual([undefined, ...Array(6).fill("operational")]);
  expect(result.provenance.credits[0]).toMatch(/10.17616\/R3RD2H.*ECMWF/);
  expect(online.stderr).toMatch(/unknown fingerprint/);
  expect((await fitYears(2009, 2014, { TROPOFIT_OFFLINE: "1" })).stdout).toBe(online.stdout);
  const recipe = await start(["fit", "--config", project("datasets/vlbi-2009-2014.recipe.json"), "--json"], env).done;
  expect(JSON.parse(recipe.stdout)).toMatchObject({ id: "vlbi-2009-2014", models: result.models });
  expect(requests).toHaveLength(8);
});

it("downloads alone, and lists the cache", async () => {
  const { stdout } = await start(["download", "vmf3:vlbi", "--from", "2009", "--to", "2009", "--json"], env).done;
  expect(JSON.parse(stdout).files.map(({ name }) => name)).toEqual(["gpt2_5w.grd", "vlbi.ell", "y2009.vmf3_r"]);
});

it("adds a year of the archive to normals, and warns when --from would discard them", async () => {
  const normals = scratch("old.json");
  await start(["fit", "vmf3:vlbi:2009-2010", "--save-normals", normals, "--no-screening"], env).done;
  expect(
    JSON.parse((await start(["fit", normals, "vmf3:vlbi:2011", "--json", "--no-screening"], env).done).stdout).rows
      .read,
  ).toBe(360);
  expect((await start(["fit", normals, "vmf3:vlbi", "--from", "2011", "--to", "2011"], env).done).stderr).toMatch(
    /leaves nothing of the normals old.json/,
  );
});

it("warns of a mixture of products", async () =>
  expect((await fitYears(2007, 2008)).stderr).toMatch(/mixture of operational and reanalysis/));

it("revalidates the running year's file", async () => {
  await fitYears(THIS_YEAR, THIS_YEAR);
  await fitYears(THIS_YEAR, THIS_YEAR);
  expect(requests.slice(3)).toMatchObject([{ url: yearPath(THIS_YEAR), conditional: true }]);
  files[yearPath(THIS_YEAR)] = vmf3Text(await rowsOf(THIS_YEAR, 20));
  expect(JSON.parse((await fitYears(THIS_YEAR, THIS_YEAR)).stdout).rows.read).toBe(240);
});

it("recovers from a cut transfer and a 503, honouring Retry-After", async () => {
  mishaps = [(response) => response.writeHead(503, { "retry-after": "2" }).end(), cut];
  expect(JSON.parse((await fitYears(2009, 2009)).stdout).rows.read).toBe(120);
  expect(requests[1].at - requests[0].at).toBeGreaterThan(1900);
});

it.each([
  ["a 404", [(response) => response.writeHead(404).end()], /404/],
  ["an error page with status 200", [(response) => response.end("<html>Maintenance</html>")], /web page/],
  ["a transfer that is always cut", Array(4).fill(cut), /cut off/],
  ["a stalled server", Array(4).fill((response) => response.write("#")), /timed out/],
])("caches nothing after %s, and says where the file belongs", async (_, answers, cause) => {
  mishaps = answers;
  const { status, stderr } = await fitYears(2009, 2009, { TROPOFIT_TIMEOUT: "0.5" });
  expect([status, held()]).toEqual([1, []]);
  expect(stderr.trim().split("\n").at(-1)).toMatch(cause);
  expect(stderr).toContain(`cannot fetch ${env.TROPOFIT_SERVER}${yearPath(2009)}`);
  expect(stderr).toContain(`${env.TROPOFIT_CACHE}/y2009.vmf3_r`);
});

it("asks nothing of the server when offline", async () => {
  expect((await fitYears(2009, 2009, { TROPOFIT_OFFLINE: "1" })).stderr).toMatch(
    /y2009.vmf3_r: TROPOFIT_OFFLINE.*save it as/,
  );
  expect(requests).toEqual([]);
});

it("serves two runs at once", async () => {
  const waiting = [];
  mishaps = Array(2).fill((response, body) => {
    response.write(body.slice(0, 500));
    if (waiting.push(() => response.end(body.slice(500))) === 2) for (const finish of waiting) finish();
  });
  const [a, b] = await Promise.all([fitYears(2009, 2009), fitYears(2009, 2009)]);
  expect([a.status, b.status, a.stdout]).toEqual([0, 0, b.stdout]);
  expect(held().filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

it("goes through a proxy", async () => {
  expect((await fitYears(2009, 2009, { HTTP_PROXY: env.TROPOFIT_SERVER })).status).toBe(0);
  // Only a request to a proxy carries the whole address.
  expect(requests[0].url).toBe(env.TROPOFIT_SERVER + yearPath(2009));
});

it("tells onNotice of a download, or onWarning where a program gives only that", async () => {
  const heard = { notices: [], warnings: [], both: [] };
  const hear = (name) => (message) => heard[name].push(message.split(" ")[0]);
  for (const [key, value] of Object.entries(env)) vi.stubEnv(key, value);
  await download({ inputs: ["gpt2w-5"], onNotice: hear("notices"), onWarning: hear("warnings") });
  vi.stubEnv("TROPOFIT_CACHE", scratch("other-cache"));
  await download({ inputs: ["gpt2w-5"], onWarning: hear("both") });
  vi.unstubAllEnvs();
  // The warning is of the synthetic grid's fingerprint.
  expect(heard).toEqual({ notices: ["Fetching"], warnings: ["The"], both: ["Fetching", "The"] });
});

it("takes a proxy without a scheme, and names one that is no address", async () => {
  expect((await fitYears(2009, 2009, { HTTP_PROXY: "http://" })).stderr).toMatch(/HTTP_PROXY must be an address/);
  expect((await fitYears(2009, 2009, { HTTP_PROXY: env.TROPOFIT_SERVER.replace("http://", "") })).status).toBe(0);
  expect(requests[0].url).toBe(env.TROPOFIT_SERVER + yearPath(2009));
});

it("asks again for a gzip stream that stops early, and follows a redirection", async () => {
  const packed = (flush) => (response, body) =>
    response
      .writeHead(200, { "content-encoding": "gzip" })
      .end(flush ? gzipSync(body.slice(0, 12 + 82 * 5), { finishFlush: constants.Z_SYNC_FLUSH }) : gzipSync(body));
  mishaps = [packed(true), (response) => response.writeHead(302, { location: yearPath(2009) }).end(), packed(false)];
  const { stdout, stderr } = await fitYears(2009, 2009);
  expect(stderr).toMatch(/cut off/);
  expect(JSON.parse(stdout).rows.read).toBe(120);
});

it("waits as long as a timer can for a very large TROPOFIT_TIMEOUT", async () => {
  mishaps = [(response, body) => setTimeout(() => response.end(body), 100)];
  const { status, stderr } = await fitYears(2009, 2009, { TROPOFIT_TIMEOUT: "99999999999" });
  expect([status, /timed out|Overflow/.test(stderr)]).toEqual([0, false]);
});

it("knows that VMF3 starts in 1980", async () => {
  expect((await fitYears(1979, 1980)).stderr).toMatch(/VMF3 runs from 1980/);
  expect(requests).toEqual([]);
});

it("asks only once for a station list of VMF1 that the server lacks", async () => {
  files["/trop_products/VLBI/VMF1/VMF1_OP/yearly/y2009.vmf1_r"] = textOf(fixture("text/vmf1.txt"));
  for (let run = 0; run < 2; run++) {
    expect((await start(["convert", "vmf1:vlbi:2009", "-o", "-"], env).done).stderr).toMatch(
      /vlbi_vmf1.ell is not to be had/,
    );
  }
  expect(requests.filter(({ url }) => url.endsWith("_vmf1.ell"))).toHaveLength(1);
});
