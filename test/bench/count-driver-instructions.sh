#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Counts the instructions that a Cortex-M4 runs for one read by the exported driver. A pin is one
# store or load, and waits are free. Usage: count-driver-instructions.sh VDB_COMMAND

set -euo pipefail

command=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cat >main.c <<'END'
#include <stdint.h>
static volatile uint32_t pins[5] = {0, 0, 0, 0, 1};
/* SDA as it is read: idle, then each byte with its ACK. */
#define DATA 0, 1, 0, 1, 1, 0, 1, 0
static const volatile uint8_t levels[] = {
    1, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 0, 1, 1, 0, 1, 1, 1, 0, 1, 0, 0, 0, 1, 0,
    DATA, 0, DATA, 0, DATA, 0, DATA, 0, DATA, 0, DATA, 1, 0};
static const volatile uint8_t *level;
static uint32_t state = 1;
#define vdb_set_scl(level) (pins[0] = (level))
#define vdb_set_sda(level) (pins[1] = (level))
#define vdb_set_scl_pullup(level) (pins[2] = (level))
#define vdb_set_sda_pullup(level) (pins[3] = (level))
#define vdb_get_scl() pins[4]
#define vdb_get_sda() (*level++)
#define vdb_wait_ns(ns) ((void)0)
#define vdb_random() vdb_generate(&state)
#include "driver.h"
vdb_value words[VDB_WORDS];
static volatile int reads = READS;
void _start(void)
{
    for (int i = 0; i < reads; ++i) {
        level = levels;
        if (vdb_read(words) != VDB_OK) __builtin_trap();
    }
    __asm__ volatile("movs r0, #0; movs r7, #1; svc 0");
}
END

# count READS
count() {
    clang --target=thumbv7em-none-eabi -mcpu=cortex-m4 -std=c99 -O2 -ffreestanding -nostdlib \
        -fuse-ld=lld -DREADS="$1" main.c -o main
    QEMU_SINGLESTEP=1 QEMU_ONE_INSN_PER_TB=1 qemu-arm -d exec,nochain ./main 2>&1 | grep -c '^Trace'
}

# report OPTION...
report() {
    "$command" export --format c-driver --sensor mpu6050 "$@" -o driver.h
    many=$(count 101)
    one=$(count 1)
    echo "$(((many - one) / 100)) instructions: $*"
}

problem=(--bound 'power:64,2' --guarantee any-data)
report --bound steps:0=0 2>/dev/null
report --gate both
report --gate both "${problem[@]}" --draws nested
report --gate both "${problem[@]}"
