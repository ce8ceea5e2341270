#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What the exported encoder costs on a Cortex-M4 and an AVR, for WISDM in payloads of 114 bytes.
# Usage: count-codec-instructions.sh VDB_COMMAND

set -euo pipefail

command=$1
trace=$(realpath "${VDB_DATA:?must name the folder of real traces}/traces/data_1600_accel_phone.txt")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A run of 100 samples out of each 3,000, so that every activity counts.
"$command" words --source "$trace" --column 4,5,6 --bits 16 --signed --scale 1600 2>/dev/null |
    awk '(NR - 1) % 9000 < 300 { print $0 "," }' >signal.h
words=$(wc -l <signal.h)

cat >encoder.c <<'END'
#include "codec.h"
vdb_encoder encoder;
void init(uint32_t number) { vdb_encoder_init(&encoder, number); }
void start(uint8_t* payload, size_t capacity) { vdb_encoder_start(&encoder, payload, capacity); }
int add(const vdb_value* words) { return vdb_encoder_add(&encoder, words); }
size_t finish(void) { return vdb_encoder_finish(&encoder); }
END
cat >main.c <<'END'
#include <stddef.h>
#include <stdint.h>
void init(uint32_t number);
void start(uint8_t* payload, size_t capacity);
int add(const int32_t* words);
size_t finish(void);
#ifdef __AVR__
#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <stdlib.h>
static const __flash int16_t signal[] = {
#else
static const int16_t signal[] = {
#endif
#include "signal.h"
};
static void encode(void)
{
    static uint8_t payload[114];
    init(1);
    start(payload, sizeof payload);
    for (size_t at = 0; at < sizeof signal / sizeof *signal; at += 3)
    {
        const int32_t words[] = {signal[at], signal[at + 1], signal[at + 2]};
        for (; !add(words); start(payload, sizeof payload)) finish();
    }
    finish();
}
#ifdef __AVR__
static volatile uint32_t cycles;
ISR(TIMER1_OVF_vect) { cycles += 65536; }
int main(void)
{
    char text[12];
    TIMSK1 = TCCR1B = 1;
    sei();
    encode();
    cli();
    UCSR0B = 1 << TXEN0;
    ultoa(cycles + TCNT1, text, 10);
    for (const char* next = text;; ++next)
    {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = *next ? *next : '\n';
        if (!*next) sleep_mode();
    }
}
#else
void _start(void)
{
    encode();
    __asm__ volatile("movs r0, #0; movs r7, #1; svc 0");
}
#endif
END

arm=(arm-none-eabi-gcc -mthumb -mcpu=cortex-m4 -std=c99 -O2 -ffreestanding)
for bound in '' power:64,2; do
    "$command" export --format c-codec --bits 16 --signed --words 3 ${bound:+--bound "$bound"} -o codec.h
    "${arm[@]}" -c encoder.c
    "${arm[@]}" -nostdlib main.c encoder.o -o arm
    read -r code _ state _ < <(arm-none-eabi-size encoder.o | tail -n 1)
    instructions=$(QEMU_SINGLESTEP=1 QEMU_ONE_INSN_PER_TB=1 qemu-arm -d exec,nochain ./arm 2>&1 |
        LC_ALL=C grep -cvE '^$| (_start|encode)$')
    avr-gcc -mmcu=atmega1284p -std=gnu99 -O2 main.c encoder.c -o avr.elf
    cycles=$(simavr -m atmega1284p -f 8000000 avr.elf 2>&1 >/dev/null | grep -oE '[0-9]{4,}')
    echo "${bound:-lossless}: Cortex-M4 $((instructions / words)) instructions a word," \
        "$code bytes of code and $state of state; AVR $((cycles / words)) cycles a word"
done
