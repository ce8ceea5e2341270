#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# One check of the tree's form. Usage: lint.sh CHECK BUILD_FOLDER [FILE]

set -euo pipefail
shopt -s globstar

cd "$(dirname "${BASH_SOURCE[0]}")/../.."
build=$2

# forbid PATTERN FOLDER...: fails if a file in the folders includes a header that matches.
forbid() {
    if grep -rnP "^#include .*($1)" "${@:2}"; then
        echo "These includes point the wrong way; see CONTRIBUTING.md." >&2
        exit 1
    fi
}

# The names of the headers in some folders, as a pattern.
headers_of() {
    find "$@" -maxdepth 1 -name '*.h' -printf '[/"]%f\n' | paste -sd '|'
}

case $1 in
format)
    clang-format --dry-run --Werror {model,helper,examples,test}/**/*.{cc,h}
    ;;
tidy)
    # clang-tidy is slow, so it passes over a file that, with all that it includes, passed before.
    mkdir -p "$build/tidy"
    stamp=$build/tidy/${3//\//-}
    state=$({
        clang-tidy --version
        cat .clang-tidy
        c++ -std=c++17 -E -C -dD -I. -Itest/support -I"$build/include" "$3"
    } | sed "s|$PWD||" | sha256sum)
    if [[ ! -e $stamp || $(<"$stamp") != "$state" ]]; then
        clang-tidy -p "$build" --quiet "$3"
        echo "$state" >"$stamp"
    fi
    ;;
shell)
    shellcheck run .ci/run test/**/*.sh
    ;;
python)
    flake8 --max-line-length 100 wscript examples/wscript test/*.py
    for script in wscript examples/wscript; do
        mypy --strict --cache-dir "$build/mypy" "$script"
    done
    ;;
layers)
    forbid 'ns3/(?!vdb-)' model/{io,code,solver,link}
    forbid "$(headers_of model/code)" model/io
    forbid "$(headers_of model/{solver,link})" model/{io,code}
    forbid "$(headers_of model/link)" model/solver
    forbid "$(headers_of model/solver)" model/{link,i2c} model/*.{cc,h}
    forbid "$(headers_of model model/i2c)" model/{io,code,solver,link}
    forbid "$(headers_of helper)" model
    forbid "$(headers_of helper/cli)" model helper/*.{cc,h} examples
    forbid '\.\./' examples
    ;;
manual)
    # Debian's, which a Python elsewhere on the PATH may hide.
    PATH=/usr/bin:$PATH sphinx-build -q -W -E -C -D project=vdb -b html doc "$build/manual"
    ;;
doxygen)
    # Overrides inherit their comments from ns-3's headers, which are not read here.
    doxygen - <<END
INPUT = "$build/include/ns3"
OUTPUT_DIRECTORY = "$build/api"
GENERATE_LATEX = NO
HAVE_DOT = NO
QUIET = YES
WARN_LOGFILE = "$build/api-warnings.txt"
WARN_IF_INCOMPLETE_DOC = NO
END
    if grep -v ' override (function) .* is not documented' "$build/api-warnings.txt"; then
        exit 1
    fi
    ;;
*)
    echo "There is no check called $1." >&2
    exit 2
    ;;
esac
