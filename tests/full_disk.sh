#!/usr/bin/env bash
# Runs a sweep on a small file system that fills up, grows it step by step until the sweep ends, and
# compares the result with an unbroken run. It needs root, to mount in a namespace of its own.
set -euo pipefail
[[ ${1-} == --unshared ]] || exec unshare --mount bash "$0" --unshared

odtsim=$(realpath "${ODTSIM:-$(dirname "$0")/../target/release/odtsim}")
work=$(mktemp -d)
trap 'umount "$work/disk"; rm -rf "$work"' EXIT
mkdir "$work/disk"
mount -t tmpfs -o size=64k tmpfs "$work/disk"
sweep() { "$odtsim" run paper --set 'sweep.seeds=[1000,1001]' --out "$1" >/dev/null; }

size=64
until sweep "$work/disk/out" 2>"$work/error"; do
  grep 'No space left on device' "$work/error"
  grep -q 'free some disk space' "$work/error"
  size=$((size * 2))
  mount -o "remount,size=${size}k" "$work/disk"
done
((size >= 4096))

sweep "$work/unbroken"
diff -r --exclude=cache "$work/disk/out" "$work/unbroken"
echo "A sweep stopped by a full disk resumes to the same files."
