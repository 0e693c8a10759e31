/* Prints the decoder's answer to each case of cases.h, and a hash of its answers with each bit of
 * the case flipped in turn. Built for an AVR and for the host, it must print the same. */

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "hoplabel.h"

#ifdef __AVR__
#include <avr/io.h>
#include <avr/pgmspace.h>
#include <avr/sleep.h>

static int put(char letter, FILE *stream) {
    (void)stream;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = letter;
    return 0;
}

static FILE uart = FDEV_SETUP_STREAM(put, NULL, _FDEV_SETUP_WRITE);
#else
#define PROGMEM
#define memcpy_P memcpy
#endif

/* Each is the lengths of a label and an address, as 16 bits each, and then both. */
static const uint8_t cases[] PROGMEM = {
#include "cases.h"
};

/* Flipping bits beyond this many bytes of a label would take long, and shows nothing new. */
#define FLIPPED_BYTES 48

static uint8_t bytes[4096];
static uint16_t lengths[2];

static HoplabelStatus ask(HoplabelRoute *route) {
    memset(route, 0, sizeof *route);
    return hoplabel_route(bytes, lengths[0], &bytes[lengths[0]], lengths[1], route);
}

static uint32_t hash_flips(uint32_t hash, uint8_t *start, size_t length) {
    for (size_t bit = 0; bit / 8 < length && bit / 8 < FLIPPED_BYTES; bit++) {
        HoplabelRoute route;
        start[bit / 8] ^= 1 << bit % 8;
        hash = hash * 31 + (uint32_t)ask(&route);
        hash = (hash * 31 + route.distance) * 31 + route.port;
        start[bit / 8] ^= 1 << bit % 8;
    }
    return hash;
}

int main(void) {
#ifdef __AVR__
    UCSR0B = _BV(TXEN0);
    stdout = &uart;
#endif
    for (size_t at = 0; at < sizeof cases; at += sizeof lengths + lengths[0] + lengths[1]) {
        memcpy_P(lengths, &cases[at], sizeof lengths);
        memcpy_P(bytes, &cases[at + sizeof lengths], lengths[0] + lengths[1]);
        uint32_t hash = hash_flips(0, bytes, lengths[0]);
        hash = hash_flips(hash, &bytes[lengths[0]], lengths[1]);
        HoplabelRoute route;
        int status = ask(&route);
        printf("<%d %" PRIu32 " %u %" PRIu32 ">\n", status, route.distance, route.port, hash);
    }
#ifdef __AVR__
    /* Sleep with interrupts off ends simavr. */
    sleep_mode();
#endif
    return 0;
}
