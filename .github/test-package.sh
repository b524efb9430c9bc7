#!/bin/sh
# Installs the one wheel or sdist in dist/, and runs the Python tests against it.
set -eu
package=$(echo dist/*)

# Dependency groups need pip 25.1.
python -m pip install 'pip>=25.1'
python -m pip install "$package"
# First with nothing but the declared dependencies.
test "$(tauseq --strings abacada bcaaaad | tr -d '\r')" = 4

tests=tests
case $package in
*musllinux*)
    # These have no musl wheels, or none for aarch64. Only the plots and the manual's examples need them:
    # the browser tests skip.
    missing='matplotlib playwright scikit-learn zarr'
    tests=$(grep -LE 'import matplotlib|"--plot"' tests/test_*.py)
    ;;
*-cp314t-*)
    python -c 'import sys, tauseq; assert not sys._is_gil_enabled()'
    # Polars has no free-threaded wheels, and each test that needs it skips.
    missing=polars
    # Some of the libraries that the tests import would turn the GIL on.
    export PYTHON_GIL=0
    ;;
*)
    python -m pip install --group test
    exec python -m pytest
    ;;
esac

mkdir -p build
python - "$missing" >build/requirements.txt <<'END'
import sys, tomllib
with open("pyproject.toml", "rb") as file:
    print(*set(tomllib.load(file)["dependency-groups"]["test"]) - set(sys.argv[1].split()), sep="\n")
END
python -m pip install --requirement build/requirements.txt
echo "$tests" | xargs python -m pytest
