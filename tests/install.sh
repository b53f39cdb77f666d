#!/usr/bin/env bash
# Installs odtsim from its packages, from Git and with pip, and reproduces the paper with each in an
# empty folder. It tests what is committed. The builds share the checkout's compiled dependencies.
set -euo pipefail

cd "$(dirname "$0")/.."
checkout=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
work=$(mktemp -d)
crates=(odtsim odtsim-{data,base,city,engine,strategies,tables,findings,settings})
# Cargo would otherwise take the copies' build of odtsim for that of the checkout.
trap 'cd "$checkout"; rm -rf "$work"; cargo clean --quiet --release "${crates[@]/#/-p}"' EXIT

# A clone has no ignored or uncommitted file for the build to lean on.
git clone --quiet "$checkout" "$work/clone"
(cd "$work/clone" && cargo package --locked --no-verify "${crates[@]/#/-p}")
mkdir "$work/unpacked"
version=$(cargo pkgid | sed 's/.*[#@]//')
manifest=$work/unpacked/odtsim-$version/Cargo.toml
quickly=()
for crate in "${crates[@]}"; do
  tar -xzf "$CARGO_TARGET_DIR/package/$crate-$version.crate" -C "$work/unpacked"
  # The unpacked crates stand in for a registry that has them.
  if [[ $crate != odtsim ]]; then
    printf '[patch.crates-io.%s]\npath = "../%s"\n' "$crate" "$crate-$version" >>"$manifest"
  fi
  # Optimising the program would only make this slower.
  quickly+=("--config=profile.release.package.$crate."{opt-level=0,incremental=false})
done
cargo update --quiet --workspace --manifest-path "$manifest"
install() { cargo install --locked "${quickly[@]}" "$@"; }
install --path "$(dirname "$manifest")" --root "$work/package"
install --git "file://$work/clone" --root "$work/git" odtsim
rm -rf "$work/clone" "$work/unpacked"

for origin in package git; do
  mkdir "$work/$origin/empty"
  cd "$work/$origin/empty"
  # With no environment, there is no home folder or font configuration to find.
  env -i ../bin/odtsim run paper
  env -i ../bin/odtsim check notebooks-out/paper
  test -s notebooks-out/paper/report.html
  diff -r notebooks-out/paper/figures "$work/package/empty/notebooks-out/paper/figures"
done
cmp "$work"/{package,git}/empty/notebooks-out/paper/runs.parquet
# The Python package, from Git, in an environment of its own.
cd "$work"
python3 -m venv python
MATURIN_PEP517_ARGS=${quickly[*]} python/bin/pip install --quiet "git+file://$checkout"
python/bin/odtsim simulate paper --out by-pip
cmp by-pip/runs.parquet git/empty/notebooks-out/paper/runs.parquet
python/bin/python -c 'import odtsim; assert odtsim.open("by-pip").runs.height == 680'
echo "All three installations reproduce the paper."
