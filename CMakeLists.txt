# SPDX-License-Identifier: GPL-2.0-only

cmake_minimum_required(VERSION 3.20)
project(vdb VERSION 1.0.0 LANGUAGES CXX)

file(GLOB_RECURSE vdb_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS model/*.cc helper/*.cc)
list(FILTER vdb_sources EXCLUDE REGEX "^helper/cli/")
set(vdb_headers
    helper/i2c-helper.h
    helper/vdb-helper.h
    helper/vdb-plot.h
    helper/vdb-statistics.h
    helper/vdb-trace.h
    helper/vdb-validation.h
    model/code/vdb-bound.h
    model/code/vdb-counts.h
    model/code/vdb-deviation-law.h
    model/code/vdb-error-sets.h
    model/code/vdb-gain.h
    model/code/vdb-histogram.h
    model/code/vdb-problem.h
    model/code/vdb-table.h
    model/code/vdb-word-format.h
    model/i2c/i2c-channel.h
    model/i2c/i2c-energy-model.h
    model/i2c/i2c-net-device.h
    model/i2c/i2c-poller-application.h
    model/i2c/i2c-sensor-application.h
    model/i2c/i2c-transfer.h
    model/io/vdb-error.h
    model/link/vdb-link.h
    model/solver/vdb-solver.h
    model/vdb-error-model.h
)

include(helper/cmake/standalone.cmake)
