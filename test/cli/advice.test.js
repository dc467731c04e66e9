// Each message that gives a flag is followed to the letter, and must lead to the right value.
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { expect, it } from "vitest";
import { convert as convertFiles } from "../../src/index.js";
import { COMMAND, fixture, records, run, scratch } from "../helpers/files.js";
import { expectRows, gridFile } from "../helpers/jobs.js";

const grid = gridFile();
const weather = (name) => fixture(`weather/${name}`);
const BETA = weather("beta.tro");
const table = (header, row) => scratch("a.csv", `${header}\n${row}\n`);
const timed = (header, row) => table(`station,time,${header}`, `BETA,2021-07-01T00:00Z,${row}`);
const list = (line) => scratch("list.ell", `${line}\n`);

// The words of a command, the advice as printed, what fills its placeholders, and the first row that must result.
const CASES = [
  [[timed("zwd", "151.2")], /--column zwd=zwd:mm/, {}, { zwd_m: 0.1512 }],
  [[timed("temperature", "286.65")], /--column temperature=temperature:K/, {}, { temperature_c: 13.5 }],
  [[timed("pressure", "99.12")], /--column pressure=pressure:kPa/, {}, { pressure_hpa: 991.2 }],
  [[timed("height,pressure", "650,705.2")], /--column pressure=pressure:mmHg/, {}, { pressure_hpa: 940.2 }, 0.05],
  [[timed("rh", "0.81")], /--column humidity=rh:fraction/, {}, { humidity_pct: 81 }],
  [[timed("temperature", "101")], /--column temperature=temperature:UNIT/, { UNIT: "0.1C" }, { temperature_c: 10.1 }],
  [[timed("rh,temperature", "81,70000.5")], /--column temperature=-/, {}, { humidity_pct: 81, temperature_c: null }],
  [[timed("temp[Grad]", "13.5")], /--column '?temperature=temp\[Grad\]:UNIT'?/, { UNIT: "C" }, { temperature_c: 13.5 }],
  [[timed("t,temp", "1,13.5")], /--column temperature=NAME/, { NAME: "temp" }, { temperature_c: 13.5 }],
  [
    [timed("zwd,warm", "0.1,13.5")],
    /--column temperature=NAME\[:UNIT\]/,
    { "NAME[:UNIT]": "warm" },
    { temperature_c: 13.5 },
  ],
  [
    [timed("lat,lon,elevation,zwd", "51,10,210,0.1"), "--grid", grid],
    /--column height=elevation:m-msl/,
    {},
    { height_m: 250 },
  ],
  [[table("date,zwd", "01/07/2021,0.1")], /--date-order dmy/, {}, { time: "2021-07-01T00:00:00Z" }],
  [[weather("canada-old.csv")], /--timezone/, { zone: "zone -04" }, { time: "2015-06-01T04:00:00Z" }],
  [[weather("toa5.dat")], /--timezone/, { zone: "zone Europe/Berlin" }, { time: "2022-04-30T23:00:00Z" }],
  [[weather("open-meteo.csv")], /--grid/, { grid: `grid ${grid}` }, { height_m: 594 }],
  [[BETA, "--met", weather("meteostat/BETA.csv")], /--met-timezone/, { zone: "zone +03" }, { temperature_c: 13.3 }],
  [[BETA, "--met", weather("meteostat/BETA.csv")], /--grid/, { grid: `grid ${grid}` }, { pressure_hpa: 990.1 }, 0.1],
  [
    [weather("knmi.txt"), "--grid", grid],
    /--stations/,
    { stations: `stations ${list("901 52.1 5.2 40.0")}` },
    { pressure_hpa: 1013.2 },
  ],
  [[weather("era5-zip.nc")], /--stations FILE/, { FILE: list("BETA 51.0 10.0 250.0") }, { temperature_c: 17 }],
  [[weather("era5-zip.nc"), "--grid", grid], /--sample-grid DEG/, { DEG: "1" }, { temperature_c: 17 }],
  [
    [BETA, "--met", table("name,time,lat,lon,height,temp", "HILL,2021-07-01T00:00Z,51.2,10,450,12.2")],
    /--met-distance-km \d+ --met-height-m \d+/,
    {},
    { temperature_c: 13.5 },
  ],
];

it.each(CASES.map((one) => [String(one[1]), ...one]))(
  "the advice %s is right",
  (_, words, advice, fills, wanted, tolerance) => {
    const convert = (...more) => run(["convert", ...words, ...more, "-o", "-"]);
    const { stderr } = convert();
    expect(stderr).toMatch(advice);
    const flags = Object.entries(fills).reduce((text, fill) => text.replace(...fill), advice.exec(stderr)[0]);
    const followed = convert(...flags.replaceAll("'", "").split(" "));
    expect(followed.status, followed.stderr).toBe(0);
    expectRows(records(followed.stdout), [wanted], tolerance);
  },
);

// The cases that are refused or doubted: the end of the message is pasted into a shell, each N filled in from its first row.
const USUAL = { time: "2021-03-14T09:00:00Z", temperature_c: 10.5, humidity_pct: 70, pressure_hpa: 935.2 };
const FLAGS = /(?: --(?:(?:met-)?column|missing) (?:'[^']*'|\\'|[^\s'])+)+$/;

function follow(words, wanted, rounds) {
  let pasted = "";
  const convert = () => {
    const script = `"$@" ${pasted} -o -`;
    return spawnSync("sh", ["-c", script, "sh", process.execPath, COMMAND, "convert", ...words], { encoding: "utf8" });
  };
  for (const fills of rounds) {
    const { status, stderr } = convert();
    expect(status, stderr).toBe(1);
    expect(stderr).not.toMatch(/format is not recognised/);
    expect(stderr.trimEnd()).toMatch(FLAGS);
    let flags = FLAGS.exec(stderr.trimEnd())[0];
    for (const cell of fills) flags = flags.replace("#N", new RegExp(`(#\\d+) "${cell}"`).exec(stderr)[1]);
    // A flag for a field replaces the one that was given for it before.
    for (const [, field] of flags.matchAll(/column '?([\w-]+)=/g))
      pasted = pasted.replace(new RegExp(` --\\S+ '?${field}=\\S+`), "");
    pasted += flags;
  }
  const { status, stdout, stderr } = convert();
  expect(status, stderr).toBe(0);
  expectRows(records(stdout), [wanted].flat());
}

const inCases = (name) => fixture(`cases/${name}`);

it.skipIf(process.platform === "win32").each([
  ["a total called wet", [inCases("total-called-wet.csv")], { ztd_m: 2.3315, zwd_m: null }, [[]]],
  ["numbered columns", [inCases("numbered-columns.txt")], USUAL, [["10.5", "70", "935.2"]]],
  ["no header", [inCases("no-header.csv")], USUAL, [["10.5", "70", "9352"], []]],
  [
    "unknown names",
    [table("wann;warm;feucht;druck", "14.03.2021 09:00;10,5;70;935,2")],
    USUAL,
    [["10,5", "70", "935,2"]],
  ],
  [
    "a known time alone",
    [table("station,time,warm,feucht,druck", "A,2021-03-14 09:00,10.5,70,935.2")],
    USUAL,
    [["10.5", "70", "935.2"]],
  ],
  ["text for a position", [inCases("toa5-gps-text.dat")], USUAL, [[]]],
  [
    "daily means",
    [inCases("meteostat-daily.csv")],
    { temperature_c: 8.1, pressure_hpa: null, sea_level_pressure_hpa: 1016.4 },
    [[]],
  ],
  [
    "times such as 0100 UTC",
    [inCases("hhmm-utc.csv")],
    [
      { time: "2021-05-01T00:00:00Z", pressure_hpa: 940.2, temperature_c: 10.3, humidity_pct: 80 },
      { time: "2021-05-01T01:00:00Z", pressure_hpa: 940.1 },
    ],
    [["10,3"]],
  ],
  [
    "a mark for a gap",
    [inCases("marks.csv"), "--column", "hour=ObsTime"],
    [
      { pressure_hpa: 940.2 },
      { time: "2021-05-01T02:00:00Z", pressure_hpa: null, temperature_c: 9.8 },
      { pressure_hpa: 940 },
    ],
    [[]],
  ],
  [
    "marks that a shell would read",
    [timed("temperature,rh,pressure_hpa,dewpoint", "#DIV/0!,it's off,935.2,$HOME")],
    { temperature_c: null, humidity_pct: null, pressure_hpa: 935.2 },
    [[]],
  ],
  [
    "a number that marks most rows",
    [table("time,pressure", ["935.2", "32767", "32767"].map((cell, i) => `2021-03-14T0${i}:00Z,${cell}`).join("\n"))],
    [{ pressure_hpa: 935.2 }, { pressure_hpa: null }, { pressure_hpa: null }],
    [[]],
  ],
  [
    "Japanese names",
    [inCases("sjis-sea-level.csv")],
    { time: "2021-05-01T01:00:00Z", temperature_c: 10, humidity_pct: 80, pressure_hpa: 940.2 },
    [["10.0", "80", "940.2"]],
  ],
  ["the air's pressure called vapour", [timed("temp,e(hPa)", "10.5,935.2")], { vapour_pressure_hpa: null }, [[]]],
  ["a name with blanks", [timed("Wet delay,note", "151.2,x")], { zwd_m: 0.1512 }, [[]]],
  [
    "weather without a header",
    [table("station,time,zwd", "numbered-columns,2021-03-14T09:00Z,0.1"), "--met", inCases("numbered-columns.txt")],
    { zwd_m: 0.1, temperature_c: 10.5, pressure_hpa: 935.2 },
    [["10.5", "70", "935.2"]],
  ],
])("the refusal of %s ends with flags that work", (_, words, wanted, rounds) => follow(words, wanted, rounds));

it("refuses no case but those whose advice is followed above", async () => {
  const refused = [];
  for (const name of readdirSync(inCases("."), { recursive: true }).sort()) {
    // The tests of delay files, of station lists and of silent misreads follow the advice for these folders.
    if (/^(delays|lists|tables)\b/.test(name)) continue;
    if (statSync(inCases(name)).isFile())
      await convertFiles({ inputs: [inCases(name)], grid }).catch(() => refused.push(name));
  }
  expect(refused).toEqual([
    "gbk-correction.txt",
    "hhmm-utc.csv",
    "marks.csv",
    "meteostat-daily.csv",
    "no-header.csv",
    "numbered-columns.txt",
    "sjis-sea-level.csv",
    "synop-mmhg.csv",
    "toa5-gps-text.dat",
    "total-called-wet.csv",
  ]);
});

it("gives both flags for a barometer, and each works", () => {
  const convert = (...flags) => run(["convert", inCases("usual-names.csv"), ...flags, "-o", "-"]);
  const [, station, seaLevel] = /--column (\S+=Barometer) or --column (\S+=Barometer)/.exec(convert().stderr);
  expectRows(records(convert("--column", station).stdout), [{ pressure_hpa: 1016.3 }]);
  expectRows(records(convert("--column", seaLevel).stdout), [{ pressure_hpa: null, sea_level_pressure_hpa: 1016.3 }]);
});

it("leads from a synoptic table in mmHg to the station's pressure", () => {
  const flags = [];
  const convert = () => run(["convert", inCases("synop-mmhg.csv"), ...flags, "-o", "-"]);
  const take = (advice) => {
    const { stderr } = convert();
    expect(stderr).not.toMatch(/[ ']pressure=(Pa?|#[45])\b/);
    expect(stderr).toMatch(advice);
    return advice.exec(stderr)[0].split(" ");
  };
  expect(take(/pressure=#N\S*/)).toEqual(["pressure=#N:UNIT"]);
  flags.push(...take(/--column vapour-pressure=-/), ...take(/--column time=#1/));
  flags.push(...take(/--column height=-/));
  flags.push(...take(/--timezone/), "+03");
  expect(records(convert().stdout).map((row) => row.pressure_hpa)).toEqual([null, null, null]);
  flags.push(...take(/--column pressure=\S+/));
  const wanted = [939.8, 939.9, 940.2].map((pressure_hpa) => ({ pressure_hpa }));
  expectRows(records(convert().stdout), wanted, 0.05);
});

it.each(["", ":cm", ":mm"])("offers no unit for a negative delay, and takes none: %j", (unit) => {
  const { status, stderr } = run([
    "convert",
    inCases("gbk-correction.txt"),
    "--column",
    `zwd=WetTropZpd${unit}`,
    "-o",
    "-",
  ]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/looks like a correction/);
  expect(stderr).not.toMatch(/WetTropZpd:/);
});

it("leads from a negative delay to its sum with the a-priori one", () => {
  const file = timed("start,wet", "0.15,-0.041");
  const { stderr } = run(["convert", file, "--column", "zwd=wet", "-o", "-"]);
  const [flags] = /--column zwd=NAME --column [^\s;]+/.exec(stderr);
  const { stdout } = run(["convert", file, ...flags.replace("NAME", "start").split(" "), "-o", "-"]);
  expectRows(records(stdout), [{ zwd_m: 0.109 }]);
});

it.each([
  ["height,temp,P", "2200,10,778.1", 778.1],
  ["temp,P(hPa)", "10,778.1", 778.1],
  ["temp,P", "10,778.1", null],
])("reads a pressure that could be in mmHg only where %s tells", (header, row, pressure_hpa) => {
  expectRows(records(run(["convert", timed(header, row), "-o", "-"]).stdout), [{ pressure_hpa }]);
});
