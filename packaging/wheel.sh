#!/usr/bin/env bash
# Makes the source archive and the wheel that are to be published, from the last commit, in dist/.
# Then tries the wheel on conda-forge's newest Python, on the oldest that we support, and on each
# Python that is named as an argument. Needs micromamba, and L-BFGS-B's static library.
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
work=${SECANT_WHEEL_BUILD:-$root/build-wheel}
tools=$work/tools

refuse() {
    echo "wheel.sh: $1" >&2
    exit 1
}

# environment FOLDER DESCRIPTION SPEC...: made again when the description changes.
environment() {
    local folder=$1 description=$2
    shift 2
    [[ $(cat "$folder/made-from" 2>/dev/null) != "$description" ]] || return 0
    rm -rf "$folder"
    micromamba create -y -q -p "$folder" -c conda-forge "$@"
    echo "$description" >"$folder/made-from"
}

# conda-forge has no L-BFGS-B, and no pkg-config file for libLBFGS.
add_baselines() {
    local archive
    archive=$(cc -print-file-name=liblbfgsb.a)
    [[ -f $archive ]] || refuse "liblbfgsb.a is missing; on Debian, install liblbfgsb-dev"
    cp "$archive" "$tools/lib/"
    printf '%s\n' "Name: liblbfgs" "Description: libLBFGS" "Version: 1.10" "Libs: -llbfgs" \
        >"$tools/lib/pkgconfig/liblbfgs.pc"
}

# conda-forge's compiler links to an old glibc, and sees none of this machine's libraries.
build() {
    local compiler=$tools/bin/x86_64-conda-linux-gnu-cc
    ! command -v ccache >/dev/null || compiler="ccache $compiler"
    env -u CFLAGS -u PKG_CONFIG_PATH -u LD_LIBRARY_PATH PATH="$tools/bin:$PATH" CC="$compiler" \
        CPPFLAGS="-isystem $tools/include" PKG_CONFIG_LIBDIR="$tools/lib/pkgconfig" CMAKE=false \
        LDFLAGS="-L$tools/lib -Wl,-rpath,$tools/lib -Wl,--strip-debug" \
        python -m build --no-isolation --outdir "$work/made" "$root" >"$work/log" 2>&1 ||
        refuse "the build failed: see $work/log"
}

# auditwheel gives the oldest tag that the symbols allow. It must find nothing more to bundle,
# since that would have no notice.
certify() {
    PATH=$tools/bin:$PATH auditwheel repair --wheel-dir "$work/made" "$work"/made/*-linux_*.whl \
        >>"$work/log" 2>&1 || refuse "auditwheel failed: see $work/log"
    rm "$work"/made/*-linux_*.whl
    "$tools/bin/python" -m zipfile -l "$work"/made/*.whl >"$work/contents"
    ! grep -E '^secant\.libs/|gsl|nlopt' "$work/contents" || refuse "those may not be published"
    "$tools/bin/twine" --no-color check --strict "$work"/made/*
}

[[ $(uname -sm) == "Linux x86_64" ]] || refuse "it runs only on Linux on x86-64"
command -v micromamba >/dev/null || refuse "micromamba is missing"
git -C "$root" diff --quiet HEAD || echo "wheel.sh: changes since the last commit are left out" >&2

oldest=$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' "$root/pyproject.toml")
environment "$tools" "$(cat "$root/packaging/conda/wheel.yml")" -f "$root/packaging/conda/wheel.yml"
environment "$work/newest" "$(date +%Y-%m)" python pip scipy
environment "$work/oldest" "$oldest" "python=$oldest" pip scipy
add_baselines
rm -rf "$work/made"
build
certify
"$tools/bin/python" "$root/tests/e2e/wheel_trial.py" "$work"/made/*.whl \
    "$work/newest/bin/python" "$work/oldest/bin/python" "$@"
mkdir -p "$root/dist"
cp -v "$work"/made/* "$root/dist/"
