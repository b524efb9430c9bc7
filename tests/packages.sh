#!/bin/sh
# Runs the main job from each kind of package, outside the checkout. The git install takes the last commit.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset PYO3_PYTHON
export CARGO_TARGET_DIR="$work/target"

cd "$root"
.venv/bin/maturin sdist --out "$work"
cargo package --locked --allow-dirty --no-verify
cd "$work"

for package in "$root"/build/wheel/*.whl "$work"/*.tar.gz "git+file://$root"; do
    "$root/.venv/bin/python" -m venv --clear env
    env/bin/pip install --quiet --no-cache-dir "$package"
    test "$(env/bin/tauseq --strings abacada bcaaaad)" = 4
    env/bin/python -c 'import tauseq; assert tauseq.distance(range(70000), range(69999, -1, -1)) == 2_449_965_000'
    echo "ok: $package"
done

# The sdist must have every file except those for git and CI, so that its README can be followed.
mkdir sdist
tar -xf tauseq-*.tar.gz -C sdist --strip-components 1
git -C "$root" ls-files | grep -v '^\.' | while read -r file; do
    test -f "sdist/$file" || { echo "the sdist lacks $file"; exit 1; }
done
PATH="$work/env/bin:$PATH" sh sdist/examples/demo.sh >/dev/null
echo "ok: the files of the sdist"

tar -xf target/package/*.crate
cargo new --quiet --vcs none user
cd user
cargo add --quiet tauseq --path ../tauseq-*/
echo 'fn main() { assert_eq!(tauseq::distance_str("abacada", "bcaaaad"), Ok(4)); }' > src/main.rs
cargo run --quiet
# Elements of the wrong type must get an error that names the right function.
echo 'fn main() { let _ = tauseq::distance(&["a"], &["a"]); }' > src/main.rs
cargo check --quiet 2>&1 | grep -q distance_by_hash
echo "ok: the crate"
