#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs the README's commands in a scratch folder, but for those that run the tests.
# Usage: run-readme.sh BUILD_FOLDER

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
export VDB_BUILD_DIR=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
printf '#!/bin/sh\nexec "%s/run" "$@"\n' "$root" >run
chmod +x run

# shellcheck disable=SC2016 # Markdown's backquotes
sed -n '/^```sh$/,/^```$/{/^```/!p}' "$root/README.md" | sed -z 's/\\\n//g' |
    grep -v '^\./run test' >commands.sh
if [[ -z ${VDB_DATA:-} ]]; then
    echo "VDB_DATA is not set, so the commands that need it are skipped."
    sed -i /VDB_DATA/d commands.sh
fi
grep -q '^\./run' commands.sh
bash -ex commands.sh

# The README's script is the example, from its first include on.
# shellcheck disable=SC2016
diff <(sed -n '/^```cpp$/,/^```$/{/^```/!p}' "$root/README.md") \
    <(sed -n '/^#include/,$p' "$root/examples/vdb-simple.cc")
