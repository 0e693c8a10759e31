/* Calls every function of the router, rightly and wrongly. The cable costs 7, b is the gateway,
 * and the generation is 5. */

#include "pair.h"

#define MISALIGNED(pointer) ((void *)((char *)(pointer) + 1))
#define TEXT(text) (const uint8_t *)(text), sizeof(text) - 1

/* Expects that b does not start with this one change. */
#define REFUSED(result, change) (configure_both(), (change), EXPECT(result, start(&b)))

static uint8_t buffer[FRAME_BYTES];

static void bad_configurations_are_refused(void) {
    REFUSED(NULL_POINTER, b.config.ports = NULL);
    REFUSED(NULL_POINTER, b.port.read = NULL);
    REFUSED(NULL_POINTER, b.port.write = NULL);
    REFUSED(NULL_POINTER, b.config.flash.read = NULL);
    REFUSED(NULL_POINTER, b.config.flash.write = NULL);
    REFUSED(NULL_POINTER, b.config.flash.erase = NULL);
    REFUSED(MISALIGNED, b.config.ports = MISALIGNED(&b.port));
    REFUSED(MISALIGNED, b.config.host = MISALIGNED(&b.port));
    REFUSED(BAD_CONFIG, b.config.frame_bytes = HOPLABEL_MIN_FRAME_BYTES - 1);
    REFUSED(BAD_CONFIG, b.config.queue_bytes = FRAME_BYTES + HOPLABEL_QUEUE_SPARE_BYTES - 1);
    REFUSED(BAD_CONFIG, b.config.record_bytes = 0);
    REFUSED(BAD_CONFIG, b.config.flash.region_bytes = 0);
    REFUSED(BAD_CONFIG, b.config.flash.region_bytes = 1000);
    REFUSED(BAD_CONFIG, b.config.reset_cause = HOPLABEL_RESET_CAUSE_STACK_OVERFLOW + 1);
    REFUSED(TOO_LITTLE_MEMORY, b.config.inbox_bytes = SIZE_MAX);

    configure_both();
    size_t bytes = sizeof b.memory;
    EXPECT(NULL_POINTER, hoplabel_router_init(NULL, b.memory, bytes, &b.router));
    EXPECT(NULL_POINTER, hoplabel_router_init(&b.config, NULL, bytes, &b.router));
    EXPECT(NULL_POINTER, hoplabel_router_init(&b.config, b.memory, bytes, NULL));
    EXPECT(MISALIGNED, hoplabel_router_init(&b.config, MISALIGNED(b.memory), bytes - 1, &b.router));
    assert(b.router == NULL);
}

static void an_unusable_record_is_explained(void) {
    char name[8];
    uint32_t number;
    configure_both();
    memset(a.region, 0xFF, sizeof a.region);
    b.config.port_count = 0;
    EXPECT(OK, start(&a));
    EXPECT(OK, start(&b));
    EXPECT(RECORD_BLANK, hoplabel_router_name(a.router, name, sizeof name));
    EXPECT(RECORD_PORT, hoplabel_router_name(b.router, name, sizeof name));
    EXPECT(NO_RECORD, hoplabel_router_generation(a.router, &number));
    EXPECT(NO_RECORD, hoplabel_router_send(a.router, TEXT("anywhere"), NULL, 0));
}

/* Starts b in exactly the memory that it needs, and gives that. The rest is marked. */
static size_t start_both_tightly(void) {
    size_t needed;
    configure_both();
    memset(b.memory, 0xA5, sizeof b.memory);
    EXPECT(OK, hoplabel_router_memory_bytes(&b.config, &needed));
    assert(needed <= HOPLABEL_MEMORY_BYTES(1, FRAME_BYTES, QUEUE_BYTES, INBOX_BYTES, RECORD_BYTES));
    for (size_t bytes = 0; bytes < needed; bytes++) {
        EXPECT(TOO_LITTLE_MEMORY, hoplabel_router_init(&b.config, b.memory, bytes, &b.router));
    }
    EXPECT(OK, hoplabel_router_init(&b.config, b.memory, needed, &b.router));
    EXPECT(OK, start(&a));
    for (uint32_t now_ms = 0; now_ms <= 3000; now_ms += 50) {
        settle(now_ms);
    }
    assert(a.is_lit && b.is_lit);
    return needed;
}

static void the_record_can_be_read(void) {
    char name[2] = "?";
    EXPECT(BUFFER_TOO_SMALL, hoplabel_router_name(b.router, name, 1));
    assert(name[0] == '?');
    name[1] = '?';
    EXPECT(OK, hoplabel_router_name(b.router, name, 2));
    assert(strcmp(name, "b") == 0);

    uint8_t peer[FRAME_BYTES / 3];
    size_t length, peer_length;
    EXPECT(OK, hoplabel_router_address(b.router, buffer, sizeof buffer, &length));
    EXPECT(BUFFER_TOO_SMALL, hoplabel_router_address(b.router, buffer, length - 1, &length));
    EXPECT(OK, hoplabel_router_peer(a.router, "gateway", peer, sizeof peer, &peer_length));
    assert(length == peer_length && memcmp(buffer, peer, length) == 0);
    EXPECT(NOTHING, hoplabel_router_peer(a.router, "gate", peer, sizeof peer, &peer_length));
    EXPECT(NOTHING, hoplabel_router_peer(a.router, "\xFF", peer, sizeof peer, &peer_length));

    uint32_t distance, generation;
    EXPECT(OK, hoplabel_router_distance(a.router, peer, length, &distance));
    EXPECT(OK, hoplabel_router_generation(a.router, &generation));
    assert(distance == 7 && generation == 5);
    peer[0] ^= 1;
    EXPECT(OTHER_TABLE, hoplabel_router_distance(a.router, peer, length, &distance));
}

static void packets_go_there_and_back(void) {
    HoplabelPacket packet;
    EXPECT(NOTHING, hoplabel_router_receive(b.router, buffer, sizeof buffer, &packet));
    EXPECT(OK, hoplabel_router_send_to_peer(a.router, "gateway", TEXT("hello")));
    settle(3000);
    EXPECT(OK, hoplabel_router_receive(b.router, buffer, sizeof buffer, &packet));
    assert(packet.payload_length == 5 && memcmp(packet.payload, "hello", 5) == 0);

    EXPECT(OK, hoplabel_router_reply(b.router, &packet, packet.payload, 4));
    EXPECT(OK, hoplabel_router_send(b.router, packet.source, packet.source_length, NULL, 0));
    EXPECT(OK, hoplabel_router_reply(b.router, &packet, TEXT("too long")));
    settle(3000);
    EXPECT(OK, hoplabel_router_receive(a.router, buffer, sizeof buffer, &packet));
    assert(packet.payload_length == 4 && memcmp(packet.payload, "hell", 4) == 0);
    EXPECT(OK, hoplabel_router_receive(a.router, buffer, sizeof buffer, &packet));
    assert(packet.payload_length == 0);
    EXPECT(BUFFER_TOO_SMALL, hoplabel_router_receive(a.router, buffer, 8, &packet));

    HoplabelCounters counters;
    EXPECT(OK, hoplabel_router_counters(b.router, &counters));
    assert(counters.sent == 3 && counters.forwarded == 0 && counters.delivered == 1);
    assert(a.is_driving);
    settle(3050);
    assert(!a.is_driving);
}

static uint32_t dropped(const Node *node, const char *reason) {
    HoplabelDrops drops;
    for (size_t i = 0; hoplabel_router_drops(node->router, i, &drops) == HOPLABEL_RESULT_OK; i++) {
        if (strcmp(drops.reason, reason) == 0) {
            return drops.count;
        }
    }
    return UINT32_MAX;
}

static void drops_are_reported_and_counted(void) {
    size_t most;
    EXPECT(OK, hoplabel_router_max_payload(a.router, &most));
    assert(most > 200 && most < FRAME_BYTES);
    EXPECT(OVERSIZED, hoplabel_router_send_to_peer(a.router, "gateway", buffer, sizeof buffer));
    EXPECT(BAD_ADDRESS, hoplabel_router_send_to_peer(a.router, "nobody", NULL, 0));
    HoplabelResult result;
    while ((result = hoplabel_router_send_to_peer(a.router, "gateway", buffer, 180)) == 0) {
    }
    assert(strcmp(hoplabel_result_text(result), "queue full") == 0);
    settle(3050);
    assert(dropped(&a, "queue_full") == 1 && dropped(&b, "inbox_full") == 1);
    assert(dropped(&a, "checksum") == 0 && dropped(&a, "no such reason") == UINT32_MAX);
}

static void bad_pointers_are_refused(void) {
    HoplabelPacket blank = {0};
    uint32_t numbers[4];
    size_t length;
    EXPECT(NULL_POINTER, hoplabel_router_poll(NULL, 0));
    EXPECT(MISALIGNED, hoplabel_router_poll(MISALIGNED(a.router), 0));
    EXPECT(NULL_POINTER, hoplabel_router_send(a.router, NULL, 4, NULL, 0));
    EXPECT(NULL_POINTER, hoplabel_router_send_to_peer(a.router, NULL, NULL, 0));
    EXPECT(NULL_POINTER, hoplabel_router_send_to_peer(a.router, "gateway", NULL, 1));
    EXPECT(NULL_POINTER, hoplabel_router_reply(a.router, NULL, NULL, 0));
    EXPECT(NULL_POINTER, hoplabel_router_reply(a.router, &blank, NULL, 0));
    EXPECT(NULL_POINTER, hoplabel_router_receive(b.router, NULL, sizeof buffer, &blank));
    EXPECT(NULL_POINTER, hoplabel_router_receive(b.router, buffer, sizeof buffer, NULL));
    EXPECT(NULL_POINTER, hoplabel_router_name(a.router, NULL, 8));
    EXPECT(NULL_POINTER, hoplabel_router_address(a.router, NULL, 8, &length));
    EXPECT(NULL_POINTER, hoplabel_router_generation(NULL, numbers));
    EXPECT(MISALIGNED, hoplabel_router_counters(a.router, MISALIGNED(numbers)));
    assert(strcmp(hoplabel_result_text(12345), "unknown result") == 0);
    /* A refused call has not taken the packet that waits. */
    EXPECT(OK, hoplabel_router_receive(b.router, buffer, sizeof buffer, &blank));
}

static size_t read_fails(void *context, uint8_t *bytes, size_t capacity) {
    (void)context, (void)bytes, (void)capacity;
    return (size_t)-1;
}

static size_t write_fails(void *context, const uint8_t *bytes, size_t length) {
    (void)context, (void)bytes;
    return length + 1;
}

static void a_count_beyond_the_buffer_moves_nothing(void) {
    configure_both();
    a.port.read = read_fails;
    a.port.write = write_fails;
    EXPECT(OK, start(&a));
    EXPECT(NOTHING, hoplabel_router_poll(a.router, 0));
    EXPECT(NOTHING, hoplabel_router_poll(a.router, 2000));
}

static void a_broadcast_reaches_both(void) {
    HoplabelPacket packet;
    EXPECT(OK, hoplabel_router_broadcast(a.router, TEXT("all")));
    settle(3000);
    for (Node *node = &a; node; node = node == &a ? &b : NULL) {
        EXPECT(OK, hoplabel_router_receive(node->router, buffer, sizeof buffer, &packet));
        assert(hoplabel_packet_is_broadcast(&packet) && packet.payload_length == 3);
        EXPECT(NOTHING, hoplabel_router_receive(node->router, buffer, sizeof buffer, &packet));
    }
    assert(!hoplabel_packet_is_broadcast(NULL));
}

/* The inbox of b holds two of the three messages. */
static void a_full_inbox_holds_a_confirmed_message_up(void) {
    static uint64_t outbox[64];
    uint8_t address[32], message[100] = {0};
    size_t length;
    uint32_t id;
    HoplabelOutcome outcome;
    HoplabelPacket packet;
    EXPECT(OK, hoplabel_router_peer(a.router, "gateway", address, sizeof address, &length));
    EXPECT(OVERSIZED, hoplabel_router_send_confirmed(a.router, address, length, message, 1, &id));
    EXPECT(OK, hoplabel_router_stir(a.router, 7));
    EXPECT(TOO_LITTLE_MEMORY, hoplabel_router_add_outbox(a.router, outbox, 3));
    EXPECT(OK, hoplabel_router_add_outbox(a.router, outbox, sizeof outbox));
    for (message[0] = 0; message[0] < 3; message[0]++) {
        EXPECT(OK, hoplabel_router_send_confirmed(a.router, address, length, message, 100, &id));
        assert(id == message[0]);
    }
    for (uint32_t number = 0; number < 3; number++) {
        settle(3000 + 500 * number);
        EXPECT(OK, hoplabel_router_outcome(a.router, &id, &outcome));
        assert(id == number && outcome == HOPLABEL_OUTCOME_ARRIVED);
        EXPECT(OK, hoplabel_router_receive(b.router, buffer, sizeof buffer, &packet));
        assert(packet.payload[0] == number && !hoplabel_packet_is_broadcast(&packet));
    }
    EXPECT(NOTHING, hoplabel_router_outcome(a.router, &id, &outcome));
}

int main(void) {
    bad_configurations_are_refused();
    an_unusable_record_is_explained();
    size_t used = start_both_tightly();
    the_record_can_be_read();
    packets_go_there_and_back();
    drops_are_reported_and_counted();
    bad_pointers_are_refused();
    for (size_t i = used; i < sizeof b.memory; i++) {
        assert(((const uint8_t *)b.memory)[i] == 0xA5);
    }
    start_both_tightly();
    a_broadcast_reaches_both();
    a_full_inbox_holds_a_confirmed_message_up();
    a_count_beyond_the_buffer_moves_nothing();
    return 0;
}
