/* The hoplabel router. Written by cbindgen from capi/src/router.rs; do not edit.
 *
 * The rules for every function:
 *
 * - A pointer that is null or misaligned is refused. Any other is valid for its type or length, and
 *   what is written overlaps no other argument. An array of length 0 that is only read may be null.
 * - An answer is written only with HOPLABEL_RESULT_OK.
 * - Calls on one router do not overlap: make none from a function that the router has called, and
 *   none from an interrupt or a thread without a lock.
 */

#ifndef HOPLABEL_ROUTER_H
#define HOPLABEL_ROUTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/**
 * Enough memory for a router with these sizes, as a multiple of 8. `links` counts the ports and the
 * host. It is a constant if the sizes are.
 */
#define HOPLABEL_MEMORY_BYTES(links, frame_bytes, queue_bytes, inbox_bytes, record_bytes)   \
    (((links) * (HOPLABEL_LINK_WORDS * sizeof(void *) + (frame_bytes) + (queue_bytes)) +    \
      HOPLABEL_ROUTER_WORDS * sizeof(void *) + (inbox_bytes) + (record_bytes) + 7) / 8 * 8)

/**
 * The least `frame_bytes`, which holds the router's own messages.
 */
#define HOPLABEL_MIN_FRAME_BYTES 128

/**
 * The most `frame_bytes`.
 */
#define HOPLABEL_MAX_FRAME_BYTES 65535

/**
 * The least by which `queue_bytes` exceeds `frame_bytes`.
 */
#define HOPLABEL_QUEUE_SPARE_BYTES 128

/**
 * For `HOPLABEL_MEMORY_BYTES`: the most that a router takes beside its links and buffers, in
 * units of a pointer.
 */
#define HOPLABEL_ROUTER_WORDS 288

/**
 * For `HOPLABEL_MEMORY_BYTES`: the same for each link.
 */
#define HOPLABEL_LINK_WORDS 64

/**
 * How a call to the router ended. Every error is negative, and later releases may add more.
 */
enum HoplabelResult
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * It is done, and any answer has been written.
   */
  HOPLABEL_RESULT_OK = 0,
  /**
   * No bytes moved, no packet waits, or there is no such peer or counter.
   */
  HOPLABEL_RESULT_NOTHING = 1,
  /**
   * A pointer or a function that is needed is null.
   */
  HOPLABEL_RESULT_NULL_POINTER = -1,
  /**
   * A pointer is not aligned for its type.
   */
  HOPLABEL_RESULT_MISALIGNED = -2,
  /**
   * A number in the configuration is out of range.
   */
  HOPLABEL_RESULT_BAD_CONFIG = -3,
  /**
   * The memory is too small for the configuration.
   */
  HOPLABEL_RESULT_TOO_LITTLE_MEMORY = -4,
  /**
   * The answer does not fit in the buffer.
   */
  HOPLABEL_RESULT_BUFFER_TOO_SMALL = -5,
  /**
   * This node has no usable record. `hoplabel_router_name` says why.
   */
  HOPLABEL_RESULT_NO_RECORD = -16,
  /**
   * The packet is too long for a frame.
   */
  HOPLABEL_RESULT_OVERSIZED = -17,
  /**
   * The address is of another network, or of another label set of this one.
   */
  HOPLABEL_RESULT_OTHER_TABLE = -18,
  /**
   * The address cannot be read, or the record has no peer with that role.
   */
  HOPLABEL_RESULT_BAD_ADDRESS = -19,
  /**
   * The destination is in another component.
   */
  HOPLABEL_RESULT_UNREACHABLE = -20,
  /**
   * The port is down, and there is no way around.
   */
  HOPLABEL_RESULT_LINK_DOWN = -21,
  /**
   * The port's queue is full. Poll, and try again.
   */
  HOPLABEL_RESULT_QUEUE_FULL = -22,
  /**
   * The packet is for this node, whose inbox is full.
   */
  HOPLABEL_RESULT_INBOX_FULL = -23,
  /**
   * The packet is too long for the next node's frames.
   */
  HOPLABEL_RESULT_TOO_LARGE_FOR_NEXT = -24,
  /**
   * The packet was dropped for another reason, which the counters show.
   */
  HOPLABEL_RESULT_DROPPED = -31,
  /**
   * No record was ever written.
   */
  HOPLABEL_RESULT_RECORD_BLANK = -32,
  /**
   * The record's CRC is wrong, or it cannot be read.
   */
  HOPLABEL_RESULT_RECORD_DAMAGED = -33,
  /**
   * The record is of a version that this library does not read.
   */
  HOPLABEL_RESULT_RECORD_VERSION = -34,
  /**
   * The record's scheme is not built into this library.
   */
  HOPLABEL_RESULT_RECORD_SCHEME = -35,
  /**
   * The record, or the network's addresses, are too long for the configuration.
   */
  HOPLABEL_RESULT_RECORD_TOO_LARGE = -36,
  /**
   * The record has a cable on a port that the configuration lacks.
   */
  HOPLABEL_RESULT_RECORD_PORT = -37,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum HoplabelResult HoplabelResult;
#else
typedef int32_t HoplabelResult;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What became of a confirmed message.
 */
enum HoplabelOutcome
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * It is in the receiver's inbox, or has been taken from there.
   */
  HOPLABEL_OUTCOME_ARRIVED = 0,
  /**
   * It was given up after it had left: the receiver restarted, or fell silent. It may have arrived.
   */
  HOPLABEL_OUTCOME_UNKNOWN = 1,
  /**
   * It was given up before it left, so it has not arrived.
   */
  HOPLABEL_OUTCOME_NOT_SENT = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum HoplabelOutcome HoplabelOutcome;
#else
typedef uint8_t HoplabelOutcome;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Why the chip last started, which `hoplabel check` reports.
 */
enum HoplabelResetCause
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * It was powered up or reset on purpose, or the program cannot tell.
   */
  HOPLABEL_RESET_CAUSE_NORMAL = 0,
  /**
   * The program hung, and the watchdog ran out.
   */
  HOPLABEL_RESET_CAUSE_WATCHDOG = 1,
  /**
   * The program gave up, as on a failed assertion.
   */
  HOPLABEL_RESET_CAUSE_PANIC = 2,
  /**
   * The processor faulted.
   */
  HOPLABEL_RESET_CAUSE_FAULT = 3,
  /**
   * The stack overflowed.
   */
  HOPLABEL_RESET_CAUSE_STACK_OVERFLOW = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum HoplabelResetCause HoplabelResetCause;
#else
typedef uint8_t HoplabelResetCause;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * One node of a network. It lives in the memory that was given to `hoplabel_router_init`.
 */
typedef struct HoplabelRouter HoplabelRouter;

/**
 * What has gone wrong on a link, below the frames.
 */
typedef struct HoplabelLinkErrors {
  /**
   * Framing, parity and noise errors, and breaks.
   */
  uint32_t errors;
  /**
   * The times that bytes were lost because they were not read in time.
   */
  uint32_t overruns;
} HoplabelLinkErrors;

/**
 * An output pin, or none if `set` is null.
 */
typedef struct HoplabelPin {
  /**
   * Passed to `set`.
   */
  void *context;
  /**
   * Turns what the pin drives on or off.
   */
  void (*set)(void *context, bool on);
} HoplabelPin;

/**
 * A full-duplex byte stream that buffers its input between two polls. No function may wait.
 */
typedef struct HoplabelLink {
  /**
   * Passed to each function.
   */
  void *context;
  /**
   * Copies up to `capacity` bytes that have arrived, and returns how many, which may be 0.
   */
  size_t (*read)(void *context, uint8_t *bytes, size_t capacity);
  /**
   * Takes up to `length` bytes to send, and returns how many, which may be 0.
   */
  size_t (*write)(void *context, const uint8_t *bytes, size_t length);
  /**
   * Optional. Fills in the errors since its last call; both counts are 0 beforehand. It is called
   * whenever the clock has moved.
   */
  void (*take_errors)(void *context, struct HoplabelLinkErrors *errors);
  /**
   * Optional. A transceiver's enable pin, which is turned on before the link is written.
   */
  struct HoplabelPin transceiver;
  /**
   * How long that pin stays on after the last write: the time that the link needs to send all it
   * can hold, plus one step of the clock.
   */
  uint32_t linger_ms;
} HoplabelLink;

/**
 * The record region: two slots of equal size, each a whole number of erase units.
 *
 * Offsets count from the region's start, and each function returns whether it succeeded.
 */
typedef struct HoplabelFlash {
  /**
   * Passed to each function.
   */
  void *context;
  /**
   * The size of the region, a multiple of 64.
   */
  uint32_t region_bytes;
  /**
   * The region's address if it is memory-mapped, and else null. The record is then read in place.
   */
  const uint8_t *mapped;
  /**
   * Needed unless the region is mapped. Offsets and lengths are multiples of 32.
   */
  bool (*read)(void *context, uint32_t offset, uint8_t *bytes, size_t length);
  /**
   * Needed with the feature `update`. Offsets and lengths are multiples of 32, and `bytes` may
   * have any alignment.
   */
  bool (*write)(void *context, uint32_t offset, const uint8_t *bytes, size_t length);
  /**
   * Needed with the feature `update`. Sets at least `length` bytes to 0xFF. `offset` is the start
   * of a slot, and the rest of that slot may be erased too.
   */
  bool (*erase)(void *context, uint32_t offset, uint32_t length);
} HoplabelFlash;

/**
 * Everything that a router is made of. Zero leaves an optional field out.
 */
typedef struct HoplabelConfig {
  /**
   * The links to other nodes. A port's number is its index.
   */
  const struct HoplabelLink *ports;
  /**
   * How many those are.
   */
  uint16_t port_count;
  /**
   * Optional. The link to a host.
   */
  const struct HoplabelLink *host;
  /**
   * Optional. The status LED.
   */
  struct HoplabelPin light;
  /**
   * The record region.
   */
  struct HoplabelFlash flash;
  /**
   * The longest frame.
   */
  size_t frame_bytes;
  /**
   * For each link, room for frames that wait to be sent.
   */
  size_t queue_bytes;
  /**
   * Room for packets that wait for the program. Each takes 8 bytes, its source and its payload.
   */
  size_t inbox_bytes;
  /**
   * Room for a copy of the record. Leave it 0 if the region is mapped.
   */
  size_t record_bytes;
  /**
   * A number that is unique to the board, such as the chip's unique id.
   */
  uint8_t serial[12];
  /**
   * A `HoplabelResetCause`. All routers of one program report the one that was given last.
   */
  uint8_t reset_cause;
} HoplabelConfig;

/**
 * A packet that has arrived. It points into the buffer that `hoplabel_router_receive` was given.
 */
typedef struct HoplabelPacket {
  /**
   * The sender's address.
   */
  const uint8_t *source;
  /**
   * Its length.
   */
  size_t source_length;
  /**
   * What it sent, at any alignment.
   */
  const uint8_t *payload;
  /**
   * Its length.
   */
  size_t payload_length;
  /**
   * What a reply needs. Leave it as it is.
   */
  size_t reserved[6];
} HoplabelPacket;

/**
 * What a node has done since it started. Every count wraps.
 */
typedef struct HoplabelCounters {
  /**
   * Packets that started here: the program's, the host's, and built-in replies.
   */
  uint32_t sent;
  /**
   * Packets that arrived on one port and were queued on one.
   */
  uint32_t forwarded;
  /**
   * Packets that reached their destination here.
   */
  uint32_t delivered;
} HoplabelCounters;

/**
 * The frames that a node has dropped for one reason.
 */
typedef struct HoplabelDrops {
  /**
   * The reason as `hoplabel counters` names it, such as "queue_full". It is never freed.
   */
  const char *reason;
  /**
   * How many. It wraps.
   */
  uint32_t count;
} HoplabelDrops;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Finds exactly how much memory `hoplabel_router_init` needs for this configuration.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_memory_bytes(const struct HoplabelConfig *config, size_t *bytes);

/**
 * Reads the record and starts a router in `memory`. The links must be listening already.
 *
 * A node without a usable record starts too, and `hoplabel_router_name` says what is wrong. The
 * configuration and its links are copied. There is nothing to free: stop calling the router, and
 * the memory is yours again.
 *
 * # Safety
 *
 * `memory` is aligned like a `uint64_t`. While the router is in use, nothing else touches the
 * memory, and the functions, contexts and mapped flash of the configuration stay valid.
 */
HoplabelResult hoplabel_router_init(const struct HoplabelConfig *config,
                                    void *memory,
                                    size_t memory_bytes,
                                    struct HoplabelRouter **router);

/**
 * Does what there is to do without waiting. Gives `HOPLABEL_RESULT_OK` if any bytes moved, and
 * else `HOPLABEL_RESULT_NOTHING`: then sleep until a link is ready or the clock has moved.
 *
 * `now_ms` may start anywhere and wrap, and should move in steps of at most 100 ms.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_poll(struct HoplabelRouter *router, uint32_t now_ms);

/**
 * A `HoplabelResult` in words, as a string that is never null and never freed.
 */
const char *hoplabel_result_text(int32_t result);

/**
 * Sends a payload to the node with that address. Delivery is not acknowledged.
 *
 * An error says why the packet was dropped before it left this node. An address belongs to one
 * label set, so discard saved addresses when the generation changes.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_send(struct HoplabelRouter *router,
                                    const uint8_t *address,
                                    size_t address_length,
                                    const uint8_t *payload,
                                    size_t payload_length);

/**
 * Like `hoplabel_router_send`, to the node that `hoplabel provision --peer` gave this role.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_send_to_peer(struct HoplabelRouter *router,
                                            const char *role,
                                            const uint8_t *payload,
                                            size_t payload_length);

/**
 * Like `hoplabel_router_send`, to the node that `packet` came from, during an update too.
 *
 * # Safety
 *
 * `hoplabel_router_receive` wrote `packet`, and the buffer that it points into is unchanged.
 */
HoplabelResult hoplabel_router_reply(struct HoplabelRouter *router,
                                     const struct HoplabelPacket *packet,
                                     const uint8_t *payload,
                                     size_t payload_length);

/**
 * Takes the oldest packet that has arrived for this node, or gives `HOPLABEL_RESULT_NOTHING`.
 *
 * A buffer of `frame_bytes` holds any packet. One that does not fit is discarded, with
 * `HOPLABEL_RESULT_BUFFER_TOO_SMALL`.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_receive(struct HoplabelRouter *router,
                                       uint8_t *buffer,
                                       size_t capacity,
                                       struct HoplabelPacket *packet);

/**
 * Sends a payload to every node, this one included. Delivery is not acknowledged. It needs the
 * feature `broadcast`.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_broadcast(struct HoplabelRouter *router,
                                         const uint8_t *payload,
                                         size_t payload_length);

/**
 * Whether a packet was sent to every node. It needs the feature `broadcast`.
 *
 * # Safety
 *
 * `packet` is null, or `hoplabel_router_receive` wrote it.
 */
bool hoplabel_packet_is_broadcast(const struct HoplabelPacket *packet);

/**
 * Mixes in a number that differs at each start, such as a random one or a count of starts. Call it
 * right after `hoplabel_router_init`. It needs the feature `confirm`, as the next three do.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_stir(struct HoplabelRouter *router, uint32_t entropy);

/**
 * Gives the router memory for confirmed messages to one node at a time. A fifth outbox gives
 * `HOPLABEL_RESULT_BAD_CONFIG`. Receiving needs none.
 *
 * It holds a `size_t`, the address, and each message with 14 bytes more until its outcome is taken.
 *
 * # Safety
 *
 * `memory` is aligned like a `uint64_t`, and nothing else touches it while the router is in use.
 */
HoplabelResult hoplabel_router_add_outbox(struct HoplabelRouter *router,
                                          void *memory,
                                          size_t memory_bytes);

/**
 * Sends a message until it has arrived or is given up, and gives the `id` that its outcome will have.
 * The messages to one node reach its application once each, and in order.
 *
 * It gives `HOPLABEL_RESULT_QUEUE_FULL` until earlier outcomes have been taken, and
 * `HOPLABEL_RESULT_OVERSIZED` if no outbox could hold the message.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_send_confirmed(struct HoplabelRouter *router,
                                              const uint8_t *address,
                                              size_t address_length,
                                              const uint8_t *message,
                                              size_t message_length,
                                              uint32_t *id);

/**
 * Takes what became of one confirmed message, or gives `HOPLABEL_RESULT_NOTHING`.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_outcome(struct HoplabelRouter *router,
                                       uint32_t *id,
                                       HoplabelOutcome *outcome);

/**
 * Finds the length of a shortest path to an address, with every cable up.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_distance(const struct HoplabelRouter *router,
                                        const uint8_t *address,
                                        size_t address_length,
                                        uint32_t *distance);

/**
 * Copies this node's name, in UTF-8 and with a zero at its end. Without a usable record, the
 * result is one of the `HOPLABEL_RESULT_RECORD_` errors, and says why.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_name(const struct HoplabelRouter *router,
                                    char *name,
                                    size_t capacity);

/**
 * Copies this node's address. A buffer of `frame_bytes / 3` holds any.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_address(const struct HoplabelRouter *router,
                                       uint8_t *address,
                                       size_t capacity,
                                       size_t *address_length);

/**
 * Copies the address of the node that `hoplabel provision --peer` gave this role, or gives
 * `HOPLABEL_RESULT_NOTHING`.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_peer(const struct HoplabelRouter *router,
                                    const char *role,
                                    uint8_t *address,
                                    size_t capacity,
                                    size_t *address_length);

/**
 * Finds the generation of the record in use, which rises with each update.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_generation(const struct HoplabelRouter *router,
                                          uint32_t *generation);

/**
 * Finds the longest payload that reaches every node, on a detour too. It is 0 without a record.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_max_payload(const struct HoplabelRouter *router, size_t *bytes);

/**
 * Copies the counts of packets.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_counters(const struct HoplabelRouter *router,
                                        struct HoplabelCounters *counters);

/**
 * Copies the count of one drop reason. Count `index` up from 0, until the result is
 * `HOPLABEL_RESULT_NOTHING`. Later releases add reasons only at the end.
 *
 * # Safety
 *
 * The rules at the top of the header hold.
 */
HoplabelResult hoplabel_router_drops(const struct HoplabelRouter *router,
                                     size_t index,
                                     struct HoplabelDrops *drops);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HOPLABEL_ROUTER_H */
