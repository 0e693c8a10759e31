/* Every node reports a reading to the gateway, which confirms it. The packets are those of
 * firmware/stm32f405/src/bin/readings.rs, so nodes in C and in Rust can share a network.
 *
 * Provision with `--peer gateway=NODE`. The reading is the number of packets that the node has
 * forwarded; a real application would read a sensor. */

#include <string.h>

#include "board.h"

#define REPORT_PERIOD_MS 2000

enum {
    /* The first byte of a report. The reading and the node's name follow. */
    REPORT = 1,
    /* The only byte of the gateway's reply. */
    CONFIRMED = 2
};

#define NAME_AT 5

/* No send is checked: a dropped packet is counted, and the node reports again soon. */
static void report(HoplabelRouter *router) {
    uint8_t payload[64] = {REPORT};
    char *name = (char *)&payload[NAME_AT];
    HoplabelCounters counters;
    if (hoplabel_router_name(router, name, sizeof payload - NAME_AT) != HOPLABEL_RESULT_OK ||
        hoplabel_router_counters(router, &counters) != HOPLABEL_RESULT_OK) {
        return;
    }
    memcpy(&payload[1], &counters.forwarded, sizeof counters.forwarded);
    hoplabel_router_send_to_peer(router, "gateway", payload, NAME_AT + strlen(name));
}

static void confirm_reports(HoplabelRouter *router) {
    static uint8_t buffer[BOARD_FRAME_BYTES];
    static const uint8_t confirmed[] = {CONFIRMED};
    HoplabelPacket packet;
    while (hoplabel_router_receive(router, buffer, sizeof buffer, &packet) == HOPLABEL_RESULT_OK) {
        if (packet.payload_length >= NAME_AT && packet.payload[0] == REPORT) {
            hoplabel_router_reply(router, &packet, confirmed, sizeof confirmed);
        }
    }
}

int main(void) {
    HoplabelRouter *router;
    if (board_start(&router) != HOPLABEL_RESULT_OK) {
        return 1;
    }
    uint32_t reported_at = 0;
    for (;;) {
        uint32_t now_ms = board_now_ms();
        if (now_ms - reported_at >= REPORT_PERIOD_MS) {
            reported_at = now_ms;
            report(router);
        }
        confirm_reports(router);
        if (hoplabel_router_poll(router, now_ms) == HOPLABEL_RESULT_NOTHING) {
            board_sleep();
        }
    }
}
