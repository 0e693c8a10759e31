/* Two routers on the host, `a` and `b`, with a cable between their ports 0. Their record regions
 * come from a.bin and b.bin: that of `a` is mapped, and that of `b` is read through a function. */

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "hoplabel_router.h"

#define FRAME_BYTES 256
#define QUEUE_BYTES 512
#define INBOX_BYTES 301
#define RECORD_BYTES 512
#define SLOT_BYTES 16384
#define ERASE_BYTES 1024

#define EXPECT(result, call) assert((call) == HOPLABEL_RESULT_##result)

/* It holds less than a frame, so that reads and writes come up short. */
typedef struct {
    uint8_t bytes[13];
    size_t length;
} Wire;

typedef struct Node {
    struct Node *neighbour;
    Wire incoming;
    HoplabelLinkErrors errors;
    bool is_lit, is_driving;
    uint8_t region[2 * SLOT_BYTES];
    HoplabelLink port;
    HoplabelConfig config;
    HoplabelRouter *router;
    uint64_t
        memory[HOPLABEL_MEMORY_BYTES(2, FRAME_BYTES, QUEUE_BYTES, INBOX_BYTES, RECORD_BYTES) / 8];
} Node;

static Node a, b;

static size_t read_wire(void *context, uint8_t *bytes, size_t capacity) {
    Wire *wire = &((Node *)context)->incoming;
    size_t count = capacity < wire->length ? capacity : wire->length;
    memcpy(bytes, wire->bytes, count);
    wire->length -= count;
    memmove(wire->bytes, &wire->bytes[count], wire->length);
    return count;
}

static size_t write_wire(void *context, const uint8_t *bytes, size_t length) {
    Node *node = context;
    Wire *wire = &node->neighbour->incoming;
    size_t room = sizeof wire->bytes - wire->length, count = length < room ? length : room;
    assert(node->is_driving);
    memcpy(&wire->bytes[wire->length], bytes, count);
    wire->length += count;
    return count;
}

static void take_errors(void *context, HoplabelLinkErrors *errors) {
    Node *node = context;
    *errors = node->errors;
    node->errors = (HoplabelLinkErrors){0, 0};
}

static void set_pin(void *context, bool on) {
    *(bool *)context = on;
}

static uint8_t *in_region(void *context, uint32_t offset, size_t length) {
    assert(offset % 32 == 0 && length % 32 == 0 && offset + length <= 2 * SLOT_BYTES);
    return &((Node *)context)->region[offset];
}

static bool read_flash(void *context, uint32_t offset, uint8_t *bytes, size_t length) {
    memcpy(bytes, in_region(context, offset, length), length);
    return true;
}

static bool write_flash(void *context, uint32_t offset, const uint8_t *bytes, size_t length) {
    uint8_t *cells = in_region(context, offset, length);
    for (size_t i = 0; i < length; i++) {
        cells[i] &= bytes[i];
    }
    return true;
}

static bool erase_flash(void *context, uint32_t offset, uint32_t length) {
    assert(offset % SLOT_BYTES == 0);
    length = (length + ERASE_BYTES - 1) / ERASE_BYTES * ERASE_BYTES;
    memset(in_region(context, offset, length), 0xFF, length);
    return true;
}

static void configure(Node *node, Node *neighbour, const char *image) {
    FILE *file = fopen(image, "rb");
    memset(node->region, 0xFF, sizeof node->region);
    assert(file && fread(node->region, 1, sizeof node->region, file) > 0 && fclose(file) == 0);
    node->neighbour = neighbour;
    node->port = (HoplabelLink){
        .context = node,
        .read = read_wire,
        .write = write_wire,
        .take_errors = take_errors,
        .transceiver = {&node->is_driving, set_pin},
        .linger_ms = 20,
    };
    node->config = (HoplabelConfig){
        .ports = &node->port,
        .port_count = 1,
        .light = {&node->is_lit, set_pin},
        .flash = {node, sizeof node->region, NULL, read_flash, write_flash, erase_flash},
        .frame_bytes = FRAME_BYTES,
        .queue_bytes = QUEUE_BYTES,
        .inbox_bytes = INBOX_BYTES,
        .record_bytes = RECORD_BYTES,
        .serial = {(uint8_t)image[0]},
    };
}

static void configure_both(void) {
    configure(&a, &b, "a.bin");
    configure(&b, &a, "b.bin");
    a.config.flash.mapped = a.region;
    a.config.flash.read = NULL;
    a.config.record_bytes = 0;
}

static HoplabelResult start(Node *node) {
    return hoplabel_router_init(&node->config, node->memory, sizeof node->memory, &node->router);
}

/* Polls both until no bytes move. */
static void settle(uint32_t now_ms) {
    while (hoplabel_router_poll(a.router, now_ms) == HOPLABEL_RESULT_OK ||
           hoplabel_router_poll(b.router, now_ms) == HOPLABEL_RESULT_OK) {
    }
}
