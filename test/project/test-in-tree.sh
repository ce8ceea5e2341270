#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Builds this tree as contrib/vdb in Debian's ns3 source package, with asserts on, and runs its
# suite and examples, one of them copied alone into scratch/ and one on two MPI ranks.
# Usage: test-in-tree.sh JOBS

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# Not under the checkout, whose path may have a space in it: ns-3's build cannot take one.
work=$(mktemp -d /tmp/vdb-in-tree.XXXXXX)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A private apt state asks the machine's own mirror for sources, and changes nothing on it.
release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
# shellcheck disable=SC2016 # apt expands this
apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $release" 'Component: main' |
    sort -u | sed "s|.*|deb-src & $release main|" >sources.list
mkdir -p lists/partial none
apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o "Dir::Etc::SourceParts=$work/none"
    -o "Dir::State::Lists=$work/lists" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=
    -o "APT::Sandbox::User=$(id -un)")
"${apt[@]}" update
"${apt[@]}" source ns3 >/dev/null

cd ns3-*/ns-3.*/
mkdir -p contrib/vdb
cp -R "$root"/{CMakeLists.txt,wscript,model,helper,examples,test,doc} contrib/vdb
cp "$root/examples/vdb-step-counter.cc" scratch/copied.cc
cmake -S . -B cmake-cache -G Ninja -DCMAKE_BUILD_TYPE=debug -DCMAKE_CXX_FLAGS_DEBUG=-O0 \
    -DNS3_ASSERT=ON -DNS3_LOG=ON -DNS3_WARNINGS_AS_ERRORS=ON -DNS3_TESTS=ON -DNS3_EXAMPLES=ON \
    -DNS3_GTK3=OFF -DNS3_MPI=ON -DNS3_ENABLED_MODULES='vdb;mpi;point-to-point' \
    -DNS3_FILTER_MODULE_EXAMPLES_AND_TESTS=vdb
ninja -C cmake-cache -j "$1" test-runner contrib/vdb/examples/all scratch_copied

./test.py --no-build -s vdb | tee result.txt
grep -q '^1 of 1 tests passed' result.txt
for example in build/contrib/vdb/examples/*vdb-{simple,spi,wearable}* build/scratch/*copied*; do
    "$example"
done

# The ranks talk through this machine's memory alone.
mpi=$(echo build/contrib/vdb/examples/*vdb-mpi*)
"$mpi" | tee one-process.txt
grep -q '^Digest' one-process.txt
mpirun --allow-run-as-root --oversubscribe --mca btl self,vader -np 2 "$mpi" --distributed |
    diff one-process.txt -
