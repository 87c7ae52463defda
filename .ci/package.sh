#!/usr/bin/env bash
# Installs the package into empty folders, from its tarball and from git, and uses it as a stranger would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

try() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  echo '{ "type": "module" }' > package.json
  npm install --silent --prefer-offline "$2"
  samples=node_modules/gatewheel/netlists

  npx gatewheel faults $samples/alu.xml --random 200 --html report.html | grep -q 'The parallel engine took'
  npx gatewheel atpg $samples/adder.xml --out adder.vectors | grep -q 'test coverage *100.00%'
  npx gatewheel loops $samples/accidental-loop.xml --html loops.html > /dev/null || [ $? = 1 ]
  [ -s loops.html ]

  cp "$root/.ci/consumer.ts" .
  node "$root/node_modules/typescript/bin/tsc" --strict --module nodenext --target es2023 consumer.ts
  node consumer.js
  echo "The package works when installed from $1."
}

try tarball "$scratch/$(cd "$root" && npm pack --silent --ignore-scripts --pack-destination "$scratch")"
try git "git+file://$root"
