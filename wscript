# SPDX-License-Identifier: GPL-2.0-only

# The build inside ns-3.35. The lists must equal those in CMakeLists.txt.

from typing import Any

SOURCES = [
    "helper/i2c-helper.cc",
    "helper/i2c-wire-writers.cc",
    "helper/vdb-gnuplot.cc",
    "helper/vdb-helper.cc",
    "helper/vdb-plot-axis.cc",
    "helper/vdb-plot-data.cc",
    "helper/vdb-plot.cc",
    "helper/vdb-statistics.cc",
    "helper/vdb-table-cache.cc",
    "helper/vdb-tail-plot.cc",
    "helper/vdb-trace-file.cc",
    "helper/vdb-trace.cc",
    "helper/vdb-validation.cc",
    "model/code/vdb-bound-form.cc",
    "model/code/vdb-bound.cc",
    "model/code/vdb-counts.cc",
    "model/code/vdb-deviation-law.cc",
    "model/code/vdb-error-sets.cc",
    "model/code/vdb-fraction.cc",
    "model/code/vdb-gain.cc",
    "model/code/vdb-histogram.cc",
    "model/code/vdb-interval.cc",
    "model/code/vdb-names.cc",
    "model/code/vdb-problem.cc",
    "model/code/vdb-sampler.cc",
    "model/code/vdb-source-law.cc",
    "model/code/vdb-steps-form.cc",
    "model/code/vdb-table-reader.cc",
    "model/code/vdb-table-writer.cc",
    "model/code/vdb-table.cc",
    "model/code/vdb-word-format.cc",
    "model/i2c/i2c-channel-attributes.cc",
    "model/i2c/i2c-channel.cc",
    "model/i2c/i2c-energy-model.cc",
    "model/i2c/i2c-net-device-packets.cc",
    "model/i2c/i2c-net-device.cc",
    "model/i2c/i2c-poller-application.cc",
    "model/i2c/i2c-register-block.cc",
    "model/i2c/i2c-sensor-application.cc",
    "model/i2c/i2c-target.cc",
    "model/i2c/i2c-transfer.cc",
    "model/io/vdb-cells.cc",
    "model/io/vdb-column-reader.cc",
    "model/io/vdb-first-row.cc",
    "model/io/vdb-grid.cc",
    "model/io/vdb-header.cc",
    "model/io/vdb-layout.cc",
    "model/io/vdb-number-pairs.cc",
    "model/io/vdb-output-file.cc",
    "model/io/vdb-process.cc",
    "model/io/vdb-separator.cc",
    "model/io/vdb-text-input.cc",
    "model/io/vdb-text.cc",
    "model/link/vdb-bus-meter.cc",
    "model/link/vdb-bus-timing.cc",
    "model/link/vdb-circuit.cc",
    "model/link/vdb-link.cc",
    "model/link/vdb-mismatch.cc",
    "model/link/vdb-termination.cc",
    "model/link/vdb-word-driver.cc",
    "model/solver/vdb-bounder.cc",
    "model/solver/vdb-budget.cc",
    "model/solver/vdb-c-export.cc",
    "model/solver/vdb-constraints.cc",
    "model/solver/vdb-contractors.cc",
    "model/solver/vdb-diagram.cc",
    "model/solver/vdb-incumbent.cc",
    "model/solver/vdb-linear-program.cc",
    "model/solver/vdb-local-search.cc",
    "model/solver/vdb-objective.cc",
    "model/solver/vdb-per-distance-guarantee.cc",
    "model/solver/vdb-region-queue.cc",
    "model/solver/vdb-relaxation.cc",
    "model/solver/vdb-requirement.cc",
    "model/solver/vdb-search.cc",
    "model/solver/vdb-smt2-export.cc",
    "model/solver/vdb-solver.cc",
    "model/solver/vdb-source-guarantee.cc",
    "model/solver/vdb-worst-case-guarantee.cc",
    "model/vdb-error-model.cc",
    "model/vdb-packet-rewrite.cc",
]

HEADERS = [
    "helper/i2c-helper.h",
    "helper/vdb-helper.h",
    "helper/vdb-plot.h",
    "helper/vdb-statistics.h",
    "helper/vdb-trace.h",
    "helper/vdb-validation.h",
    "model/code/vdb-bound.h",
    "model/code/vdb-counts.h",
    "model/code/vdb-deviation-law.h",
    "model/code/vdb-error-sets.h",
    "model/code/vdb-gain.h",
    "model/code/vdb-histogram.h",
    "model/code/vdb-problem.h",
    "model/code/vdb-table.h",
    "model/code/vdb-word-format.h",
    "model/i2c/i2c-channel.h",
    "model/i2c/i2c-energy-model.h",
    "model/i2c/i2c-net-device.h",
    "model/i2c/i2c-poller-application.h",
    "model/i2c/i2c-sensor-application.h",
    "model/i2c/i2c-transfer.h",
    "model/io/vdb-error.h",
    "model/link/vdb-link.h",
    "model/solver/vdb-solver.h",
    "model/vdb-error-model.h",
]

TEST_SOURCES = [
    "test/vdb-test-suite.cc",
]

PACKAGE_BY_HEADER = {
    "boost/random/mersenne_twister.hpp": "libboost-dev",
    "nlohmann/json.hpp": "nlohmann-json3-dev",
}


def configure(conf: Any) -> None:
    def has(header: str) -> bool:
        return bool(conf.check_cxx(header_name=header, define_name="", mandatory=False))

    missing = [package for header, package in PACKAGE_BY_HEADER.items() if not has(header)]
    conf.env.ENABLE_VDB = not missing
    conf.env.VDB_HAS_STB = has("stb/stb_image.h")
    conf.report_optional_feature("vdb", "vdb", not missing, "needs " + ", ".join(missing))
    if missing:
        conf.env.append_value("MODULES_NOT_BUILT", "vdb")


def build(bld: Any) -> None:
    if not bld.env.ENABLE_VDB:
        return
    module = bld.create_ns3_module("vdb", ["core", "network", "energy"])
    module.source = SOURCES
    module.use.append("PTHREAD")
    bld.create_ns3_module_test_library("vdb").source = TEST_SOURCES
    bld(features="ns3header", module="vdb", source=HEADERS)
    if bld.env.ENABLE_EXAMPLES:
        bld.recurse("examples")
