// What a new file serves, on made-up errors. No fit is needed.
import { expect, test } from "vitest";
import { reorder, servingOrderOf, withdrawalsOf } from "../../../src/fit/verdict/chain-rules.js";

const [T, TE] = [["temperatureC"], ["temperatureC", "vapourPressureHpa"]];
const CLOUD = [...TE, "extra:cloud"];

/** A candidate is its error, and one in a group. Errors that differ by two or less tie. */
const verdictOf = (one, other) => (Math.abs(one - other) <= 2 ? "tie" : one < other ? "better" : "worse");
const evidence = {
  errorM: ({ error }) => error,
  compare: (one, other) => ({ verdict: verdictOf(one.error, other.error) }),
  verdictIn: (group, fit, other) => verdictOf(fit.groups[group], other.error),
};
function contender(name, sensors, error, { groups, global = error, ...more } = {}) {
  const whole = { error, groups };
  const own = global === null ? undefined : groups ? { error: global } : whole;
  return { name, sensors, whole, global: own, groups: Object.keys(groups ?? {}), ...more };
}
const withdrawals = (fits, { humid = 100, dry = 130, background = 140 } = {}) =>
  withdrawalsOf(fits, [contender("humid", TE, humid), contender("dry", T, dry)], { error: background }, evidence);
const STAYS = { global: false, groups: [], behindPublished: false };

test.each([
  ["wins", contender("a", TE, 90), {}],
  ["ties, though its error is larger", contender("a", TE, 102), {}],
  ["is worse than the published values", contender("a", TE, 103), { global: true }],
  ["reads no humidity, and ties with the model that does", contender("a", T, 101), {}],
  ["reads no humidity, and beats only the model with T", contender("a", T, 120), { behindPublished: true }],
  ["is worse than that too", contender("a", T, 135), { global: true }],
  ["has one bad group", contender("a", TE, 95, { global: 95, groups: { x: 90, y: 96, z: 99 } }), { groups: ["z"] }],
  ["is worse with its groups", contender("a", TE, 99, { global: 95, groups: { x: 90, y: 96 } }), { groups: ["y"] }],
  [
    "is good only in its groups",
    contender("a", TE, 95, { global: 110, groups: { x: 90, y: 101, z: 105 } }),
    { global: true, groups: ["z"] },
  ],
  [
    "is local, and worse at one site",
    contender("a", TE, 95, { global: null, isLocal: true, groups: { x: 99, y: 104 } }),
    { groups: ["y"] },
  ],
])("of a fit that %s, the right parts leave", (_, fit, leaves) => {
  expect(withdrawals([fit]).fits.get("a")).toEqual({ ...STAYS, ...leaves });
});

test.each([
  ["all are in order", {}, []],
  ["T alone ties with the background", { dry: 142 }, []],
  ["T alone does harm", { dry: 150 }, ["dry"]],
  ["humidity does harm", { humid: 135 }, ["humid"]],
  ["both do", { humid: 145, dry: 150 }, ["humid", "dry"]],
])("where %s, these published models leave", (_, errors, leave) => {
  expect(withdrawals([], errors).published).toEqual(leave);
});

test.each([
  ["the background, where the published values have left", [contender("a", TE, 150)], { humid: 160, dry: 170 }, true],
  ["the fit behind it", [contender("a", CLOUD, 95), contender("b", TE, 90)], {}, true],
  ["the published values, where that fit has left", [contender("a", CLOUD, 105), contender("b", TE, 110)], {}, true],
  ["no fit that has given way to them", [contender("a", TE, 110), contender("b", T, 120)], {}, true],
  ["no fit that needs more sensors", [contender("a", TE, 99), contender("b", CLOUD, 90)], {}, false],
])("a fit meets %s", (_, fits, errors, leaves) => {
  expect(withdrawals(fits, errors).fits.get("a").global).toBe(leaves);
});

test.each([
  ["", "abc"],
  ["ab bc", "abc"],
  ["ca", "cab"],
  ["cb", "acb"],
  ["ba cb", "cba"],
])("where the pairs %j are shown better, the models serve as %s", (pairs, order) => {
  expect(reorder([..."abc"], (one, other) => pairs.split(" ").includes(one + other)).join("")).toBe(order);
});

test.each([
  ["a tie without advice keeps the usual order", [contender("a", TE, 100), contender("b", TE, 99)], undefined, "ab"],
  ["the advised fit goes first", [contender("a", TE, 91), contender("b", TE, 90)], "b", "ba"],
  [
    "but not before a local one that ties",
    [contender("a", TE, 91, { isLocal: true }), contender("b", TE, 90)],
    "b",
    "ab",
  ],
  ["unless it beats that", [contender("a", TE, 99, { isLocal: true }), contender("b", TE, 90)], "b", "ba"],
])("%s", (_, fits, advised, order) => {
  const advisedFor = () => fits.find(({ name }) => name === advised);
  expect(
    servingOrderOf(fits, advisedFor, evidence)
      .map(({ name }) => name)
      .join(""),
  ).toBe(order);
});
