#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Checks the tree's form. Usage: lint.sh BUILD_FOLDER [CHECK|FILE...]

set -euo pipefail
shopt -s globstar nullglob

cd "$(dirname "${BASH_SOURCE[0]}")/../.."
build=$1
shift

check_format() {
    clang-format --dry-run --Werror {model,helper,examples,test}/**/*.{cc,h}
}

check_layers() {
    test/project/check-layers.sh
}

check_shell() {
    shellcheck run .ci/run test/**/*.sh
}

check_python() {
    flake8 --max-line-length 100 wscript examples/wscript test/**/*.py doc/figures/*.py
    for script in wscript examples/wscript; do
        mypy --strict --cache-dir "$build/mypy" "$script"
    done
}

check_manual() {
    # Debian's, which a Python elsewhere on the PATH may hide.
    PATH=/usr/bin:$PATH sphinx-build -q -W -E -C -D project=vdb -b html doc "$build/manual"
}

check_doxygen() {
    doxygen - <<END
INPUT = "$build/include/ns3"
OUTPUT_DIRECTORY = "$build/api"
GENERATE_LATEX = NO
HAVE_DOT = NO
QUIET = YES
WARN_LOGFILE = "$build/api-warnings.txt"
WARN_IF_INCOMPLETE_DOC = NO
END
    # Overrides inherit their comments from ns-3's headers, which are not read here.
    if grep -v ' override (function) .* is not documented' "$build/api-warnings.txt"; then
        return 1
    fi
}

check_tidy() {
    (($# > 0)) || set -- {model,helper,examples,test}/**/*.cc
    # The installed ns-3 has no MPI.
    printf '%s\0' "$@" | sed -z '/vdb-mpi\.cc$/d' | xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" \
        "$(command -v clang-tidy-22 || echo clang-tidy)" -p "$build" --quiet 2>&1 |
        sed '/ warnings\? generated\.$/d'
}

(($# > 0)) || set -- format layers shell python manual doxygen tidy
for check in "$@"; do
    echo "lint: $check" >&2
    if [[ $check == *.cc ]]; then
        check_tidy "$check"
    elif [[ $(type -t "check_$check") == function ]]; then
        "check_$check"
    else
        echo "There is no check called $check." >&2
        exit 2
    fi
done
