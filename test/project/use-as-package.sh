#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Builds the README's script as a user's own project, outside the checkout, and runs the main job.
# The installed library must also build and run the examples of each release.
# Usage: use-as-package.sh install|deb|git BUILD_FOLDER

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$2
work=$(mktemp -d "${TMPDIR:-/tmp}/vdb package.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"

prefix=$work/usr
command=$prefix/bin/vdb
find_vdb='find_package(vdb 1.0 REQUIRED)'
case $1 in
install)
    cmake --install "$build" --prefix "$prefix" >/dev/null
    ;;
deb)
    cpack --config "$build/CPackConfig.cmake" -B "$work/deb"
    dpkg-deb --field deb/vdb_*.deb Depends | tee depends.txt
    grep -q libns3-dev depends.txt
    grep -q 'libstdc++' depends.txt
    dpkg-deb --extract deb/vdb_*.deb .
    ;;
git)
    git init -q -b main origin
    cp -R "$root"/{CMakeLists.txt,model,helper} origin
    git -C origin add .
    git -C origin -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm 'The tree'
    command=$work/out/_deps/vdb-build/vdb
    find_vdb="include(FetchContent)
FetchContent_Declare(vdb GIT_REPOSITORY \"file://$work/origin\" GIT_TAG main)
FetchContent_MakeAvailable(vdb)"
    ;;
esac

mkdir project
# shellcheck disable=SC2016 # Markdown's backquotes
sed -n '/^```cpp$/,/^```$/{/^```/!p}' "$root/README.md" >project/study.cc
cat >project/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(study CXX)
$find_vdb
add_executable(study study.cc)
target_link_libraries(study vdb::vdb)
END

# The examples of each release, unchanged. Their sources are in git's history.
declare -A commit_of=([1.0]=801af57 [1.1]=0407831 [1.2]=ab0ab05)
if [[ $1 != install ]]; then
    commit_of=()
elif ! git -C "$root" cat-file -e "${commit_of[1.0]}" 2>/dev/null; then
    echo "This copy has no history, so the examples of earlier releases are skipped." >&2
    commit_of=()
fi
for release in "${!commit_of[@]}"; do
    mkdir "project/$release"
    git -C "$root" archive "${commit_of[$release]}:examples" | tar -x -C "project/$release"
    rm -f "project/$release/vdb-mpi.cc" # The installed ns-3 has no MPI.
    cat >>project/CMakeLists.txt <<END
foreach(module point-to-point internet lr-wpan mobility sixlowpan spectrum)
  find_library(\${module}_library ns3-\${module} REQUIRED)
  list(APPEND others \${\${module}_library})
endforeach()
file(GLOB sources $release/*.cc)
foreach(source \${sources})
  get_filename_component(name "\${source}" NAME_WE)
  add_executable($release-\${name} "\${source}")
  target_link_libraries($release-\${name} vdb::vdb \${others})
endforeach()
END
done

cmake -S project -B out -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
ninja -C out -j "$(getconf _NPROCESSORS_ONLN)" >build.txt || { cat build.txt && exit 1; }

out/study | tee study.txt
grep -q '^60000 synthetic words, RMSE [1-9]' study.txt
"$command" simulate --bits 16 --signed --bound power:64,2 --rate 400 | tee simulate.txt
grep -q 'The bound holds' simulate.txt
grep -q 'Saved [1-9]' simulate.txt
for release in "${!commit_of[@]}"; do
    for source in "project/$release"/*.cc; do
        echo "$source"
        # That example's network loses samples, so its bound does not hold, and it exits with 1.
        "out/$release-$(basename "$source" .cc)" >example.txt || [[ $? == 1 && $source == *sixlowpan* ]]
        grep -q '[0-9]' example.txt
    done
done
