#!/usr/bin/env bash
# Installs the package outside the checkout, from its tarball or with "git" from this repository's last commit,
# and uses it as its users would: the command, its threads, its report, and its types.
# It is packed under the Node at hand, and then run under an early release of each line that `engines` allows.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export TROPOFIT_OFFLINE=1
node_versions=(20.19.3 22.12.0 24.3.0)

if [ "${1:-}" = git ]; then
  package="git+file://$root"
else
  package="$work/$(cd "$root" && npm pack --silent --pack-destination "$work" | tail -n 1)"
fi
cd "$work"
echo '{ "type": "module", "private": true }' > package.json
npm install --silent --no-audit --no-fund "$package"
tropofit=node_modules/.bin/tropofit

$tropofit examples practice
$tropofit export -c landskron2016-sigma --grid practice/synthetic.grd.gz --lat 49 --lon 13 --height 600 -o site.h
for year in 2013 2014; do $tropofit simulate --from $year --seed $year -o $year.csv; done
$tropofit convert 2013.csv -o 2013.nc

cat > user.ts <<'TS'
import { type FitResult, fit } from "tropofit";
import { createModel, type Prediction, parseGrid } from "tropofit/runtime";

const coefficients: FitResult = await fit({ inputs: ["2013.csv", "2014.csv"], threads: 2 });
const errors: number[] = coefficients.models.temperature.global.standardErrors;
export const predictAt = (grid: string): Prediction =>
  createModel({ coefficients, grid: parseGrid(grid) }).predict({ latDeg: 0, lonDeg: 0, heightM: 0, time: new Date() });
console.log(`M is known to ${errors[0]} m/K from synthetic rows`);
TS
"$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 user.ts

# The runtime's own package, in a project that has nothing else. TypeScript types the imported files by their content.
grid=(--grid practice/synthetic.grd.gz)
mkdir small
$tropofit fit 2013.csv "${grid[@]}" --by season --model site --model temperature-humidity -o small/c.json > /dev/null 2>&1
$tropofit export -c small/c.json "${grid[@]}" --station KOKEE -o small/site.json 2> /dev/null
gunzip -c practice/synthetic.grd.gz > small/grid.txt
(
  cd small
  echo '{ "type": "module", "private": true }' > package.json
  npm install --silent --no-audit --no-fund "$(cd "$root" && npm run --silent pack:runtime -- "$work" | tail -n 1)"
  [ "$(ls node_modules)" = tropofit-runtime ]
  node -p 'JSON.stringify(require("fs").readFileSync("grid.txt", "utf8"))' > grid.json
  cat > user.ts <<'TS'
import { createModel, parseGrid } from "tropofit-runtime";
import cloud from "tropofit-runtime/datasets/airports-cloud.json" with { type: "json" };
import fitted from "./c.json" with { type: "json" };
import text from "./grid.json" with { type: "json" };
import site from "./site.json" with { type: "json" };

const [grid, weather] = [parseGrid(text), { time: new Date("2013-01-15"), temperatureC: 14, humidityPct: 70 }];
const input = { ...fitted.stationSites.KOKEE, ...weather, extras: { cloud: 1 } };
const apart = createModel({ coefficients: fitted, grid }).predict(input).zwdM - createModel({ coefficients: site }).predict(weather).zwdM;
console.log(Math.abs(apart) < 1e-5, createModel({ coefficients: cloud, grid, onWarning() {} }).predict(input).model);
TS
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --resolveJsonModule --outDir out user.ts
  node --no-warnings out/user.js | grep -x 'true custom'
)

cat > real.js <<'JS'
import { fit } from "tropofit";

const [stations, grid, ...inputs] = process.argv.slice(2);
const { models } = await fit({ inputs, stations: [stations], grid });
console.log(`M2 ${models["temperature-humidity"].global.values[1].toPrecision(3)}`);
JS

use_package() {
  $tropofit --version
  # A thread that fails says so, which would make the two differ.
  for threads in 1 2; do
    SOURCE_DATE_EPOCH=0 $tropofit fit 2013.csv 2014.csv --threads $threads --json > $threads.json 2>&1
  done
  cmp 1.json 2.json
  $tropofit fit 2013.nc --model power-law --report report.html > /dev/null
  grep -q '<svg' report.html
  node user.js

  [ -n "${TROPOFIT_REFERENCE_DATA:-}" ] || return 0
  local data=$TROPOFIT_REFERENCE_DATA/data
  local inputs=("$data/vmf/2013001.vmf1_g" "$data/netcdf/netcdf4-deflate.nc")
  local stations=$data/stations/gnss.ell grid=$data/grids/gpt2_5w.grd
  $tropofit fit "${inputs[@]}" --stations "$stations" --grid "$grid" > real.txt
  grep 'M2 .* 0.0088 ' real.txt
  node real.js "$stations" "$grid" "${inputs[@]}" | grep -x 'M2 0.00884'
}

if command -v micromamba > /dev/null; then
  for version in "${node_versions[@]}"; do
    micromamba create --yes --quiet --prefix "$work/node-$version" --override-channels -c conda-forge "nodejs=$version"
    (
      PATH=$work/node-$version/bin:$PATH
      node --version | grep -x "v$version"
      use_package
    )
  done
elif [ -n "${TROPOFIT_REQUIRE_TOOLS:-}" ]; then
  echo "micromamba is missing. It installs the other Nodes, which TROPOFIT_REQUIRE_TOOLS asks for" >&2
  exit 1
else
  echo "The other Nodes are installed with micromamba, which is missing, so only $(node --version) is tried"
  use_package
fi
echo "The package installs and runs from: ${1:-tarball}"
