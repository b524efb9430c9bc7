name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: 1.95.0

defaults:
  run:
    shell: bash

jobs:
  wheel:
    name: ${{ matrix.platform.target }} ${{ matrix.python }}
    strategy:
      fail-fast: false
      matrix:
        # The abi3 wheel serves 3.11 and later. Free-threaded Python cannot load it, and gets its own.
        python: ["3.11", 3.14t]
        platform:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu, manylinux: "2014" }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, manylinux: "2014" }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: macos-15, target: aarch64-apple-darwin }
          - { os: windows-2025, target: x86_64-pc-windows-msvc }
        include:
          - python: "3.11"
            platform: { os: ubuntu-24.04, target: x86_64-unknown-linux-musl, manylinux: musllinux_1_2 }
          - python: "3.11"
            platform: { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl, manylinux: musllinux_1_2 }
    runs-on: ${{ matrix.platform.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7.0.0
        with:
          python-version: ${{ matrix.python }}
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - uses: PyO3/maturin-action@v1.51.0
        with:
          maturin-version: v1.16.0
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
          target: ${{ matrix.platform.target }}
          manylinux: ${{ matrix.platform.manylinux }}
          args: --release --locked --out dist ${{ matrix.python == '3.14t' && '--interpreter python3.14t' || '' }}
      - if: ${{ !endsWith(matrix.platform.target, 'musl') }}
        run: sh .github/test-package.sh
      - if: endsWith(matrix.platform.target, 'musl')
        run: docker run --rm --volume "$PWD:/src" --workdir /src python:3.14-alpine3.23 sh .github/test-package.sh
      - uses: actions/upload-artifact@v7.0.1
        with:
          name: dist-${{ matrix.platform.target }}-${{ matrix.python }}
          path: dist
          if-no-files-found: error

  sdist:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    env:
      PIP_CONSTRAINT: .github/constraints.txt
      PIP_BUILD_CONSTRAINT: ${{ github.workspace }}/.github/constraints.txt
    steps:
      - uses: actions/checkout@v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7.0.0
        with:
          python-version: "3.14"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: python -m pip install maturin
      - run: maturin sdist --out dist
      - run: sh .github/test-package.sh
      - uses: actions/upload-artifact@v7.0.1
        with:
          name: dist-sdist
          path: dist
          if-no-files-found: error
