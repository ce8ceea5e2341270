#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Checks that includes point one way, as CONTRIBUTING.md shows.

set -euo pipefail
shopt -s globstar

cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# What a folder may include: itself, these folders, and what they may include.
declare -A below=(
    [model/base]=""
    [model/columns]="model/base"
    [model/word]="model/base"
    [model/table]="model/word model/columns"
    [model/paper]="model/table"
    [model/sensor]="model/table ns-3"
    [model/proof]="model/table"
    [model/codec]="model/proof"
    [model/solver]="model/proof"
    [model/export]="model/circuit model/sensor"
    [model/circuit]="model/proof"
    [model/packet]="model/table ns-3"
    [model/energy]="model/base ns-3"
    [model]="model/proof model/packet"
    [model/bus]="model model/circuit model/energy model/sensor"
    [model/i2c]="model/bus"
    [model/spi]="model/bus"
    [model/network]="model model/circuit model/energy"
    [model/lr-wpan]="model/table model/packet model/energy"
    [model/traffic]="model model/codec model/lr-wpan"
    [helper/input]="model/table"
    [helper/input/text]="helper/input"
    [helper/input/json]="helper/input"
    [helper/input/binary]="helper/input"
    [helper/tables]="model/solver model/network helper/input"
    [helper]="model/traffic model/i2c model/spi model/paper helper/tables"
    [helper/study]="helper"
    [helper/plot]="helper/study"
    [helper/cli]="helper/plot model/export"
    [helper/cli/sweep]="helper/cli"
)

# may_include FOLDER OTHER
may_include() {
    local lower
    [[ $1 != "$2" ]] || return 0
    for lower in ${below[$1]:-}; do
        if may_include "$lower" "$2"; then
            return 0
        fi
    done
    return 1
}

declare -A folder_of is_public
for header in {model,helper}/**/*.h; do
    folder_of[${header##*/}]=${header%/*}
done
while read -r header; do
    is_public[${header##*/}]=1
done < <(grep -rl --include='*.h' '@ingroup vdb' model helper)

status=0
complain() {
    echo "$*; see CONTRIBUTING.md" >&2
    status=1
}

while IFS=: read -r file line included; do
    included=${included#*[\"<]}
    included=${included%[\">]*}
    name=${included##*/}
    folder=${folder_of[$name]:-ns-3}
    [[ $folder != ns-3 || $included == ns3/* ]] || continue
    if [[ $file == examples/* ]]; then
        [[ $included == ns3/* ]] || complain "$file:$line: an example includes the private $name"
    elif ! may_include "${file%/*}" "$folder"; then
        complain "$file:$line: ${file%/*} includes $name, from $folder"
    elif [[ -v is_public[${file##*/}] && $folder != ns-3 && ! -v is_public[$name] ]]; then
        complain "$file:$line: a public header includes the private $name"
    fi
done < <(grep -rn --include='*.cc' --include='*.h' '^#include' model helper examples)

if grep -n '^#include "[^/]*"' examples/*.cc; then
    complain "an example must work when copied alone"
fi
exit $status
