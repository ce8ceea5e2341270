# SPDX-License-Identifier: GPL-2.0-only

# The build inside ns-3.35.

from typing import Any

PACKAGE_BY_HEADER = {
    "boost/random/mersenne_twister.hpp": "libboost-dev",
    "nlohmann/json.hpp": "nlohmann-json3-dev",
    "zlib.h": "zlib1g-dev",
}


def configure(conf: Any) -> None:
    def has(header: str) -> bool:
        return bool(conf.check_cxx(header_name=header, define_name="", mandatory=False))

    missing = [package for header, package in PACKAGE_BY_HEADER.items() if not has(header)]
    conf.env.ENABLE_VDB = not missing
    conf.env.VDB_HAS_STB = has("stb/stb_image.h")
    conf.env.LIB_VDB_ZLIB = ["z"]
    conf.report_optional_feature("vdb", "vdb", not missing, "needs " + ", ".join(missing))
    if missing:
        conf.env.append_value("MODULES_NOT_BUILT", "vdb")


def build(bld: Any) -> None:
    if not bld.env.ENABLE_VDB:
        return
    # The files that have lr-wpan in their name are left out where ns-3 lacks these modules.
    radio = ["lr-wpan", "sixlowpan", "internet"]
    if any("ns3-" + name not in bld.env.NS3_ENABLED_MODULES for name in radio):
        radio = []
    left_out = ["helper/cli"] + ([] if radio else ["**/*lr-wpan*.*"])
    module = bld.create_ns3_module("vdb", ["core", "network", "energy"] + radio)
    module.source = bld.path.ant_glob("model/**/*.cc helper/**/*.cc", excl=left_out)
    module.use += ["PTHREAD", "VDB_ZLIB"]
    suite = bld.create_ns3_module_test_library("vdb")
    suite.source = ["test/vdb-test-suite.cc"]
    if not radio:
        for target in (module, suite):
            target.env.append_value("DEFINES", "VDB_WITHOUT_LR_WPAN")
    headers = bld.path.ant_glob("model/**/*.h helper/**/*.h", excl=left_out)
    public = [h.path_from(bld.path) for h in headers if "@ingroup vdb" in h.read(encoding="utf-8")]
    bld(features="ns3header", module="vdb", source=public)
    if bld.env.ENABLE_EXAMPLES:
        bld.recurse("examples")
